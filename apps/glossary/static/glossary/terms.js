// The glossary as the browser has it. apps/glossary/terms.py says what the file holds.

export const DRAWING = new URL("wall.svg", import.meta.url);
export const anchorOf = (term) => term.name.toLowerCase().replaceAll(" ", "-");

let loading = null;

// A promise of it, or of null if it cannot be had. A page works without its links, so that is no error.
export function loadGlossary() {
  loading ??= fetch(new URL("terms.json", import.meta.url))
    .then((answer) => answer.json())
    .catch(() => {
      loading = null; // so that the next call tries again
      return null;
    });
  return loading;
}
