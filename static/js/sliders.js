// A slider writes into the field that it names. The server reads what is typed, and says where the slider belongs.

const round = (value) => String(Number(value.toPrecision(2)));
const WRITE = {
  odds: (power) => (power > 0 ? `${round(10 ** power)}:1` : `1:${round(10 ** -power)}`),
  ratio: (power) => round(10 ** power),
  plain: String,
};
const form = document.getElementById("answer");
const sliders = [...form.querySelectorAll("[data-slides]")];

for (const slider of sliders) {
  const field = form.elements[slider.dataset.slides];
  const write = () => {
    field.value = slider.ariaValueText = WRITE[slider.dataset.kind](slider.valueAsNumber);
    slider.classList.remove("unset");
  };
  slider.addEventListener("input", write);
  // A tap on the thumb where it rests is an answer too.
  slider.addEventListener("click", () => field.value || slider.dispatchEvent(new Event("input", { bubbles: true })));
}

form.addEventListener("played", ({ detail }) => {
  for (const slider of sliders.filter((each) => each !== document.activeElement)) {
    const position = detail.positions[slider.dataset.slides];
    slider.classList.toggle("unset", !form.elements[slider.dataset.slides].value);
    if (position !== undefined) slider.value = position;
  }
});
