// Before submitting, point at anything typed on this device that never reached the server.

import { recall } from "./unsent.js";

const notice = document.getElementById("unsent");
document.querySelectorAll(".answers > li > a").forEach((change, index) => {
  if (!recall(change.dataset.key)) return;
  const link = Object.assign(document.createElement("a"), { href: change.href });
  link.textContent = `question ${index + 1}`;
  notice.append(" ", link);
  notice.hidden = false;
});
