const main = document.querySelector("[data-schema]");

SwaggerUIBundle({
  domNode: main,
  url: main.dataset.schema,
  deepLinking: false, // It would put a link inside each button.
  onComplete: () => main.removeAttribute("aria-busy"),
  defaultModelsExpandDepth: -1,
  defaultModelRendering: "model",
  defaultModelExpandDepth: 3,
  validatorUrl: null, // Its default is another host.
});

// Its buttons that fold a schema hold only a picture.
new MutationObserver(() => {
  for (const button of main.querySelectorAll(".model-box-control")) {
    button.ariaLabel = button.textContent ? null : "Fields";
  }
}).observe(main, { childList: true, subtree: true });
