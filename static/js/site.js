// Small behaviours that pages ask for with data attributes.

const localTime = new Intl.DateTimeFormat("en-GB", {
  day: "numeric", month: "short", year: "numeric",
  hour: "2-digit", minute: "2-digit", timeZoneName: "short",
});

function showLocalTimes() {
  for (const time of document.querySelectorAll("time[datetime]")) {
    time.textContent = localTime.format(new Date(time.dateTime));
  }
}

async function copy(button) {
  const source = document.getElementById(button.dataset.copy);
  source.select();
  // The clipboard API is missing on plain HTTP, as in a workshop.
  if (navigator.clipboard) await navigator.clipboard.writeText(source.value);
  else document.execCommand("copy");
  button.textContent = "Copied";
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-copy]")) copy(target);
  if (target.matches("[data-print]")) window.print();
  if (target.matches("[data-tick-all]")) {
    for (const box of target.form.querySelectorAll(`[name=${target.dataset.tickAll}]`)) {
      box.checked = target.checked;
    }
  }
});

document.addEventListener("submit", (event) => {
  const question = event.target.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
});

// A fragment request that lands on another page, such as sign-in, must not be swapped in.
document.addEventListener("htmx:beforeSwap", (event) => {
  const { xhr, requestConfig, pathInfo } = event.detail;
  const landed = new URL(xhr.responseURL).pathname;
  const asked = new URL(pathInfo.finalRequestPath, location.href).pathname;
  const turnedAway = landed !== asked && landed !== location.pathname;
  if (requestConfig.verb === "get" && (turnedAway || [403, 404].includes(xhr.status))) {
    event.detail.shouldSwap = false;
    location.reload();
  } else if (turnedAway || xhr.status >= 400) {
    event.detail.shouldSwap = false;
    if (requestConfig.verb !== "get") sayNotSaved();
  }
});
document.addEventListener("htmx:sendError", ({ detail }) => {
  if (detail.requestConfig.verb !== "get") sayNotSaved();
});

function sayNotSaved() {
  window.alert("That was not saved. Check the connection and that you are signed in, then try again.");
}

document.addEventListener("htmx:afterSwap", showLocalTimes);
showLocalTimes();
document.querySelector("[aria-invalid=true]")?.focus();
