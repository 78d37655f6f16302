// Pages that follow an exercise. They update or move on by themselves, and never drop what is typed.

const trouble = document.getElementById("trouble");
const moved = document.getElementById("moved");
const rescued = document.getElementById("rescued");

const boxes = () => [...document.querySelectorAll("[data-unsent]")].filter((box) => box.value.trim());
let typedBeforeSwap = [];
let unfolded = [];
let chosen = [];
let sentTexts = new Map();

function sayTrouble(text) {
  delete trouble.dataset.offline;
  trouble.textContent = text;
  trouble.hidden = !text;
}

// A failed poll is forgotten with the next good one. Word of a failed change must outlast both.
function sayAway(cause, isPoll, ofChange) {
  if (!isPoll) return sayTrouble(`${cause} ${ofChange}`);
  // The answering page has its own word for being offline.
  if (!trouble.hidden || document.getElementById("answer")) return;
  sayTrouble(`${cause} This page catches up by itself.`);
  trouble.dataset.offline = "yes";
}

// A box that left the page with the old phase or item leaves its text behind, in view.
function rescue() {
  for (const [id, text] of typedBeforeSwap) {
    if (document.getElementById(id)) continue;
    rescued.append(Object.assign(document.createElement("blockquote"), { textContent: text }));
    rescued.lastChild.dataset.box = id;
  }
  for (const quote of rescued.querySelectorAll("blockquote")) {
    const box = document.getElementById(quote.dataset.box);
    if (!box || box.value) continue;
    box.value = quote.textContent;
    quote.remove();
  }
  rescued.hidden = !rescued.querySelector("blockquote");
  typedBeforeSwap = [];
}

rescued.querySelector("[data-dismiss]").addEventListener("click", () => {
  for (const quote of rescued.querySelectorAll("blockquote")) quote.remove();
  rescued.hidden = true;
});

document.addEventListener("moved", ({ detail }) => {
  const mayLeave = document.dispatchEvent(new Event("leaving", { cancelable: true }));
  if (mayLeave && !boxes().length) return location.assign(detail.url);
  moved.querySelector("a").href = detail.url;
  moved.querySelector("strong").textContent = detail.phase;
  moved.hidden = false;
});

document.addEventListener("htmx:configRequest", ({ detail }) => {
  if (detail.elt.querySelector("[data-zone]") && detail.verb === "post") {
    detail.parameters.zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  }
});

document.addEventListener("htmx:beforeRequest", ({ detail }) => {
  if (detail.requestConfig.verb === "get") return;
  sentTexts = new Map([...detail.elt.querySelectorAll("[data-unsent]")].map((box) => [box.id, box.value]));
});

document.addEventListener("refresh", () => {
  sayTrouble("");
  for (const [id, text] of sentTexts) {
    const box = document.getElementById(id);
    if (box?.value === text) box.value = "";
  }
  sentTexts.clear();
}, true);

document.addEventListener("htmx:beforeSwap", (event) => {
  const { xhr, requestConfig, pathInfo } = event.detail;
  const isPoll = requestConfig.verb === "get";
  const landed = new URL(xhr.responseURL).pathname;
  const asked = new URL(pathInfo.finalRequestPath, location.href).pathname;
  // A request that lands on another page, such as sign-in, must not be swapped in.
  const turnedAway = (landed !== asked && landed !== location.pathname) || [403, 404].includes(xhr.status);
  if (!turnedAway && xhr.status < 400) {
    typedBeforeSwap = boxes().map((box) => [box.id, box.value]);
    unfolded = [...document.querySelectorAll("#live details[id][open]")].map(({ id }) => id);
    chosen = [...document.querySelectorAll("#live details[open] select[id]")].map(({ id, value }) => [id, value]);
    if (trouble.dataset.offline || !isPoll) sayTrouble("");
    return;
  }
  event.detail.shouldSwap = false;
  if (xhr.status === 409) sayTrouble(xhr.responseText);
  else if (xhr.status >= 500) sayAway("The server is not answering.", isPoll, "That may not have been saved; check in a moment.");
  else if (!isPoll) sayTrouble("That was not saved. Check that you are still signed in, then try again.");
  else if (turnedAway && !boxes().length && document.dispatchEvent(new Event("leaving", { cancelable: true }))) location.reload();
});

document.addEventListener("htmx:sendError", ({ detail }) => {
  const isPoll = detail.requestConfig.verb === "get";
  if (detail.elt.closest(".upload")) return sayTrouble("The file was not sent. If you have changed it since you chose it, choose it again.");
  sayAway("No connection.", isPoll, "That was not sent. Try again.");
});

function tick() {
  for (const timer of document.querySelectorAll("[data-seconds]")) {
    // From the seconds left when it arrived, since a phone's clock may be wrong.
    timer.dataset.ends ??= Date.now() + 1000 * timer.dataset.seconds;
    const left = Math.max(0, Math.round((timer.dataset.ends - Date.now()) / 1000));
    timer.textContent = left ? `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}` : "Time is up";
  }
}

document.addEventListener("htmx:afterSwap", () => {
  for (const id of unfolded) document.getElementById(id)?.setAttribute("open", "");
  for (const [id, value] of chosen) Object.assign(document.getElementById(id) ?? {}, { value });
  rescue();
  tick();
});
window.addEventListener("beforeunload", (event) => boxes().length && moved.hidden && event.preventDefault());
setInterval(tick, 500);
tick();
