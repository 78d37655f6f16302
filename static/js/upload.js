// An upload with a preview: the chosen files are never lost, and are imported once.

const form = document.querySelector("form.upload");
const input = form.elements.files;
let before = [];
let isAdding = false;
let isImporting = false;

function hold(files) {
  const transfer = new DataTransfer();
  for (const file of files) transfer.items.add(file);
  input.files = transfer.files;
}

input.addEventListener("click", () => {
  before = [...input.files];
  isAdding = false;
  // Or choosing the same file again, once mended, would not count as a change.
  input.value = "";
});
input.addEventListener("cancel", () => hold(before));
input.addEventListener("change", () => {
  const names = new Set([...input.files].map(({ name }) => name));
  if (isAdding) hold([...before.filter(({ name }) => !names.has(name)), ...input.files]);
  isAdding = false;
});

form.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-add-files]")) return;
  input.click();
  isAdding = true;
});

// Leaving a changed field would start a preview, which takes the button away in mid-click.
form.addEventListener("mousedown", (event) => event.target.id === "import" && event.preventDefault());

function showImporting(is) {
  isImporting = is;
  const button = document.getElementById("import");
  if (button) Object.assign(button, { disabled: is, textContent: is ? "Importing…" : "Import" });
}

form.addEventListener("htmx:confirm", (event) => {
  if (isImporting || !input.files.length) event.preventDefault();
});
form.addEventListener("htmx:beforeRequest", ({ detail }) => {
  document.getElementById("trouble").hidden = true;
  if (detail.requestConfig.triggeringEvent.submitter?.id === "import") showImporting(true);
});
// After a success this page stays in view, and locked, until the next one has loaded.
form.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (!detail.xhr.getResponseHeader("HX-Redirect")) showImporting(false);
});
window.addEventListener("pageshow", ({ persisted }) => persisted && showImporting(false));
// A file may have been chosen before the page's scripts had arrived.
window.addEventListener("load", () => {
  const isUnread = !form.matches(".htmx-request") && !document.querySelector("#preview > *");
  if (input.files.length && isUnread) input.dispatchEvent(new Event("change", { bubbles: true }));
});
