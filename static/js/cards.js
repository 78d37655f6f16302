// A card sort. Each card's list of piles holds the answer; dragging only sets it.

const piles = [...document.querySelectorAll("[data-pile]")];
let dragged = null;
let isByKeyboard = false;

// The piles in use are shown, and one empty one to start another.
function deal() {
  const focused = document.activeElement;
  for (const select of document.querySelectorAll(".task-card select")) {
    const pile = piles.find(({ dataset }) => dataset.pile === select.value);
    if (!pile.contains(select)) pile.append(select.closest(".task-card"));
  }
  const isEmpty = (pile) => !pile.querySelector(".task-card");
  const spare = piles.slice(1).find(isEmpty);
  for (const pile of piles) pile.hidden = isEmpty(pile) && pile !== spare;
  // The page stays put, with the next unsorted card where this one was.
  if (focused !== document.activeElement) focused.focus({ preventScroll: true });
  // But a keyboard goes on from the card, so it must stay in view.
  if (isByKeyboard && focused.closest(".task-card")) focused.scrollIntoView({ block: "nearest" });
}

document.addEventListener("keydown", () => { isByKeyboard = true; });
document.addEventListener("pointerdown", () => { isByKeyboard = false; });
document.addEventListener("change", deal);
document.addEventListener("dragstart", ({ target }) => { dragged = target.closest?.(".task-card"); });
for (const pile of piles) {
  pile.addEventListener("dragover", (event) => dragged && event.preventDefault());
  pile.addEventListener("drop", (event) => {
    event.preventDefault();
    const select = dragged.querySelector("select");
    select.value = pile.dataset.pile;
    for (const type of ["input", "change"]) select.dispatchEvent(new Event(type, { bubbles: true }));
  });
}
deal();
