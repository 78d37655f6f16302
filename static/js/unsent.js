// Entries that the server has not acknowledged, kept on the device by the key of their question.

const PREFIX = "elicit:";

// Storage can be full or forbidden; the entry then lives on in the page alone.
function guarded(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

export const keep = (key, entry) => guarded(() => localStorage.setItem(PREFIX + key, JSON.stringify(entry)));
export const recall = (key) => guarded(() => JSON.parse(localStorage.getItem(PREFIX + key)));
export const forget = (key) => guarded(() => localStorage.removeItem(PREFIX + key));
