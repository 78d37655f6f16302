const main = document.querySelector("[data-schema]");

SwaggerUIBundle({
  domNode: main,
  url: main.dataset.schema,
  deepLinking: true,
  defaultModelsExpandDepth: -1,
  defaultModelRendering: "model",
  defaultModelExpandDepth: 3,
  validatorUrl: null, // Its default is another host.
});
