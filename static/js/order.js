// A list to put in order, by pointer or keyboard. Each row's hidden field holds its place.

const list = document.getElementById("order");
const confirm = document.getElementById("as-it-stands");
const rows = () => [...list.children];
const field = (row) => row.querySelector("input");

function store(moved) {
  rows().forEach((row, index) => { field(row).value = index + 1; });
  confirm.hidden = true;
  if (moved) document.getElementById("placed").textContent = `Place ${field(moved).value} of ${rows().length}`;
  field(rows()[0]).dispatchEvent(new Event("input", { bubbles: true }));
}

// The neighbour moves, so that the row keeps its focus or its pointer.
function step(row, by) {
  if (by < 0 && row.previousElementSibling) row.after(row.previousElementSibling);
  if (by > 0 && row.nextElementSibling) row.before(row.nextElementSibling);
}

list.addEventListener("click", ({ target }) => {
  if (!target.dataset.move) return;
  step(target.closest("li"), Number(target.dataset.move));
  store(target.closest("li"));
});

list.addEventListener("keydown", (event) => {
  const by = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (!by) return;
  event.preventDefault();
  step(event.target.closest("li"), by);
  store(event.target.closest("li"));
});

list.addEventListener("pointerdown", (event) => {
  const row = event.target.closest("li");
  const byHandle = event.target.matches(".handle");
  if (!row || event.target.matches("button") || (event.pointerType !== "mouse" && !byHandle)) return;
  event.preventDefault();
  const before = rows().indexOf(row);
  const middle = (other) => other.getBoundingClientRect().top + other.offsetHeight / 2;
  row.setPointerCapture(event.pointerId);
  row.classList.add("lifted");
  row.onpointermove = ({ clientY }) => {
    while (row.previousElementSibling && clientY < middle(row.previousElementSibling)) step(row, -1);
    while (row.nextElementSibling && clientY > middle(row.nextElementSibling)) step(row, 1);
    row.scrollIntoView({ block: "nearest" });
  };
  row.onpointerup = row.onpointercancel = () => {
    row.onpointermove = row.onpointerup = row.onpointercancel = null;
    row.classList.remove("lifted");
    if (rows().indexOf(row) !== before) store(row);
  };
});

confirm.addEventListener("click", () => store());

// Entries that were kept on the device have been put back.
function arrange() {
  if (rows().every((row) => field(row).value)) list.append(...rows().sort((a, b) => field(a).value - field(b).value));
}
list.closest("form").addEventListener("change", ({ target }) => target.matches("form") && arrange());
arrange();
