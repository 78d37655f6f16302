// Autosave and playback for any method's form. The server reads the numbers; this only carries them.

import { forget, keep, recall } from "./unsent.js";

const PAUSE_MS = 300;
const STILL_TYPING_MS = 4000;
const RETRY_MS = 2000;
const TIMEOUT_MS = 15000;
const BOOKKEEPING = ["csrfmiddlewaretoken", "version", "tab", "saves"];

const form = document.getElementById("answer");
const status = document.getElementById("save-status");
const conflict = document.getElementById("conflict");
const refusal = document.getElementById("refusal");
const isPreview = "preview" in form.dataset;
// The same in every round, so that an entry which missed one round is there in the next.
const page = form.dataset.key;

let tab = crypto.getRandomValues(new Uint32Array(3)).join("-");
let saves = 0;
let unsaved = !conflict.hidden || !refusal.hidden;
let newerVersion = form.elements.version.value;
let lastReply = null;
let queue = Promise.resolve(true);
let typedAt = 0;
let timer;

const inputs = () => [...form.elements].filter(
  (input) => input.name && input.type !== "submit" && !BOOKKEEPING.includes(input.name),
);
const isTicked = (input) => input.type === "checkbox";
// Through the form, where a group of radio buttons has one value.
const typed = () => Object.fromEntries(
  inputs().map((input) => [input.name, isTicked(input) ? input.checked : form.elements[input.name].value]),
);

function say(text, trouble = false) {
  if (isPreview) return;
  status.textContent = text;
  status.classList.toggle("trouble", trouble);
}

function keepOnDevice() {
  if (!isPreview) keep(page, { typed: typed(), version: form.elements.version.value, tab, saves, path: location.pathname });
}

function saveSoon(delay) {
  clearTimeout(timer);
  timer = setTimeout(flush, delay);
}

// Saves run one after another. Resolves to whether all that is typed is stored.
function flush() {
  clearTimeout(timer);
  queue = queue.then(() => (unsaved && conflict.hidden ? save() : !unsaved));
  return queue;
}

async function save() {
  const sent = JSON.stringify(typed());
  const body = new URLSearchParams(new FormData(form));
  body.set("tab", tab);
  body.set("saves", ++saves);
  keepOnDevice();
  let response, reply;
  try {
    const signal = AbortSignal.timeout?.(TIMEOUT_MS);
    response = await fetch(form.dataset.save, { method: "POST", body, signal });
    if (response.status >= 500) throw new Error("The server is unwell");
    const isJson = response.headers.get("Content-Type") === "application/json";
    reply = isJson ? await response.json() : { refusal: "Open your link again to go on." };
  } catch {
    say("Offline. Your entry is kept here, and sent later.", true);
    saveSoon(RETRY_MS);
    return false;
  }
  if (reply.refusal) return refused(reply);

  form.elements.version.value = reply.version;
  refusal.hidden = true;
  if (JSON.stringify(typed()) !== sent) return save();
  unsaved = false;
  forget(page);
  say(form.dataset.saved);
  lastReply = reply;
  const playback = document.getElementById("playback");
  if (playback) playback.innerHTML = reply.playback;
  showNotes();
  form.dispatchEvent(new CustomEvent("played", { detail: reply }));
  return true;
}

function refused(reply) {
  say("Not saved", true);
  const notice = reply.newer ? conflict : refusal;
  if (reply.newer) newerVersion = reply.newer;
  else refusal.textContent = `${reply.refusal} What you see here is not saved.`;
  notice.hidden = false;
  notice.scrollIntoView({ block: "nearest" });
  return false;
}

// A half-typed number is no mistake yet, so the field in use gets no new error.
function showNotes() {
  if (!lastReply) return;
  for (const field of form.querySelectorAll("[data-field]")) {
    const input = field.querySelector("input[name], select");
    const inUse = input.matches("input:focus:not([type=radio])") && input.ariaInvalid !== "true";
    const error = inUse ? null : lastReply.errors[field.dataset.field];
    input.setAttribute("aria-invalid", Boolean(error));
    const note = field.querySelector(".note");
    note.textContent = error ?? lastReply.readings[field.dataset.field] ?? "";
    note.classList.toggle("wrong", Boolean(error));
  }
}

function restore() {
  const entry = isPreview ? null : recall(page);
  if (!entry || unsaved) return;
  for (const input of inputs().filter(({ name }) => name in entry.typed)) {
    form.elements[input.name][isTicked(input) ? "checked" : "value"] = entry.typed[input.name];
  }
  form.dispatchEvent(new Event("change", { bubbles: true }));
  if (entry.path === location.pathname) {
    ({ tab, saves } = entry);
    form.elements.version.value = entry.version;
  }
  unsaved = true;
  flush();
}

// Confirming takes the pooled answer and would drop what has been changed by hand.
function stopOfferingThePool() {
  const confirm = form.querySelector("button[name=confirm]");
  if (!confirm) return;
  confirm.disabled = true;
  confirm.classList.remove("primary");
  confirm.nextElementSibling.textContent = "You have changed them. Agree on yours below.";
  form.querySelector(".footer button").classList.add("primary");
}

form.addEventListener("input", (event) => {
  if (event.target.closest(".answer, .matrix")) stopOfferingThePool();
  typedAt = Date.now();
  unsaved = true;
  keepOnDevice();
  if (!status.classList.contains("trouble")) say("Saving…");
  saveSoon(PAUSE_MS);
});

// After the click that moved the focus has landed, so that nothing shifts under the pointer.
form.addEventListener("focusout", () => setTimeout(() => unsaved || showNotes(), 150));

// Enter moves to the next value, and from the last one to the reasoning.
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("input")) return;
  event.preventDefault();
  const next = inputs().slice(inputs().indexOf(event.target)).find(({ name }) => name !== event.target.name);
  (next ?? form.querySelector(".footer .primary")).focus();
});

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (event.submitter?.name === "keep") {
    form.elements.version.value = newerVersion;
    conflict.hidden = true;
    flush();
  } else if ((await flush()) || isPreview) {
    // submit() would leave out the button that was pressed.
    const name = event.submitter?.name;
    if (name) form.append(Object.assign(document.createElement("input"), { type: "hidden", name }));
    form.submit();
  }
});

document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[href]");
  if (!link || link.target || !unsaved || isPreview) return;
  if ("leave" in link.dataset) {
    unsaved = false;
  } else if ("discard" in link.dataset) {
    unsaved = false;
    forget(page);
  } else if (refusal.hidden && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    if (await flush()) location.assign(link.href);
  }
});

document.addEventListener("leaving", (event) => {
  if (unsaved || Date.now() - typedAt < STILL_TYPING_MS) event.preventDefault();
});
window.addEventListener("online", flush);
document.addEventListener("visibilitychange", flush);
window.addEventListener("beforeunload", (event) => {
  if (unsaved && !isPreview) event.preventDefault();
});

// On a slow line, typing can start before this script has loaded.
function isEdited(input) {
  if (input.options) return !input.selectedOptions[0].defaultSelected;
  if (isTicked(input) || input.type === "radio") return input.checked !== input.defaultChecked;
  return input.value !== input.defaultValue;
}

if (inputs().some(isEdited)) form.dispatchEvent(new Event("input"));
else restore();
