// Entries that the server has not acknowledged, kept on the device by the address of their page.

const PREFIX = "elicit:";

// Storage can be full or forbidden; the entry then lives on in the page alone.
function guarded(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

export const keep = (path, entry) => guarded(() => localStorage.setItem(PREFIX + path, JSON.stringify(entry)));
export const recall = (path) => guarded(() => JSON.parse(localStorage.getItem(PREFIX + path)));
export const forget = (path) => guarded(() => localStorage.removeItem(PREFIX + path));
