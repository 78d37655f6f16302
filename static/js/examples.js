// A change of role can close the round on the screen. Following that would cut the change short.
document.querySelector(".example-bar form").addEventListener("submit", () => {
  document.addEventListener("leaving", (event) => event.preventDefault());
});
