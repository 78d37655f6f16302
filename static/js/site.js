// Small behaviours that pages ask for with data attributes.

const SECOND_SUBMIT_MS = 5000;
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

// The second click of a double click would act twice, or on whatever the next page puts there.
document.addEventListener("click", (event) => {
  const button = event.target.closest("form[method=post] button:not([type=button], .icon)");
  if (button && event.detail > 1) event.preventDefault();
}, true);

let submittedAt = 0;
document.addEventListener("submit", (event) => {
  if (event.defaultPrevented || event.target.method !== "post") return;
  if (event.target.matches("[data-download]")) return; // The page stays, and may be asked again.
  const question = event.target.dataset.confirm;
  if (Date.now() - submittedAt < SECOND_SUBMIT_MS || (question && !window.confirm(question))) {
    event.preventDefault();
  } else {
    submittedAt = Date.now();
  }
});
window.addEventListener("pageshow", () => { submittedAt = 0; });

// data-show-if="name=value …" shows an element while one of those choices is made in its form.
function showWhatApplies() {
  for (const element of document.querySelectorAll("[data-show-if]")) {
    const chosen = new FormData(element.closest("form"));
    const pairs = element.dataset.showIf.split(" ").map((pair) => pair.split("="));
    element.hidden = !pairs.some(([name, value]) => chosen.getAll(name).includes(value));
  }
  const stranded = document.querySelector("[data-show-if][hidden] > :checked");
  const usual = stranded?.form.querySelector(`:not([hidden]) > [name="${stranded.name}"]`);
  if (usual) {
    usual.checked = true;
    showWhatApplies();
  }
}

document.addEventListener("change", showWhatApplies);
document.addEventListener("htmx:afterSwap", showWhatApplies);
showWhatApplies();
document.addEventListener("htmx:afterSwap", showLocalTimes);
showLocalTimes();
// The first field in error takes the focus, or else the first of a form that is all of its page.
const firstField = "[data-autofocus] :is(input:not([type=hidden]), textarea)";
(document.querySelector("[aria-invalid=true]") ?? document.querySelector(firstField))?.focus();
