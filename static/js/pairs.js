// Shows one pair at a time. Each pair's hidden field holds the task that was chosen.

const deck = document.getElementById("pairs");
const pairs = [...deck.querySelectorAll(".pair")];
const part = (name) => deck.querySelector(`[data-${name}]`);
const field = (pair) => pair.querySelector("input");
const firstOpen = () => [...pairs, null].findIndex((pair) => !pair || !field(pair).value);
// A double tap must not answer the pair that follows unseen.
const QUICKEST_MS = 150;
let current = firstOpen();
let shownAt = 0;
const wasSentBack = !part("partial").hidden;

function show(index, keepFocus = deck.contains(document.activeElement)) {
  current = index;
  shownAt = Date.now();
  const answered = pairs.filter((pair) => field(pair).value).length;
  const isDone = current === pairs.length;
  pairs.forEach((pair, place) => {
    pair.hidden = place !== current;
    for (const card of pair.querySelectorAll("button")) card.ariaPressed = card.value === field(pair).value;
  });
  part("count").textContent = isDone ? `${answered} of ${pairs.length} answered` : `Pair ${current + 1} of ${pairs.length}`;
  deck.querySelector("progress").value = answered;
  const left = pairs.length - answered;
  part("done").textContent = left ? `That is the last pair. You skipped ${left} of ${pairs.length}.` : "Every pair is answered.";
  part("done").className = `notice ${left ? "warning" : "success"}`;
  part("partial").hidden = !left || !(isDone || wasSentBack);
  part("done").hidden = part("again").hidden = !isDone;
  part("skip").hidden = isDone;
  part("undo").disabled = current === 0;
  deck.closest("form").classList.toggle("unfinished", !isDone);
  if (keepFocus) Object.assign(isDone ? part("done") : pairs[current], { tabIndex: -1 }).focus({ preventScroll: true });
}

function store(value) {
  part("short")?.remove();
  field(pairs[current]).value = value;
  field(pairs[current]).dispatchEvent(new Event("input", { bubbles: true }));
}

function choose(card) {
  store(card.value);
  show(current + 1);
}

function undo() {
  if (current === 0) return;
  current -= 1;
  store("");
  show(current);
}

deck.addEventListener("click", ({ target, detail }) => {
  const card = target.closest(".side-card");
  if (card && !(detail > 1 && Date.now() - shownAt < QUICKEST_MS)) choose(card);
  if (target === part("undo")) undo();
  if (target === part("skip")) show(current + 1);
  if (target === part("again")) show(firstOpen() % pairs.length);
});

document.addEventListener("keydown", (event) => {
  if (event.repeat || event.altKey || event.ctrlKey || event.metaKey || event.target.matches("textarea, input")) return;
  const side = ["ArrowLeft", "ArrowRight"].indexOf(event.key);
  if (side >= 0 && pairs[current]) choose(pairs[current].querySelectorAll("button")[side]);
  else if (event.key === "Backspace") undo();
  else return;
  event.preventDefault();
});

// Entries that were kept on the device have been put back.
deck.closest("form").addEventListener("change", ({ target }) => target.matches("form") && show(firstOpen()));
show(current, false);
