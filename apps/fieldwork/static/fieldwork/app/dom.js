// The fields, scale and limits that the server describes in the page.
export const FORM = JSON.parse(document.getElementById("form").textContent);

// What is no property of the node becomes an attribute. Children are text or nodes, never markup; the false are left out.
export function make(tag, properties, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name in node) node[name] = value;
    else node.setAttribute(name, value);
  }
  fill(node, ...children);
  return node;
}

export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter(Boolean));
}

export const paragraph = (className, ...children) => make("p", { className }, ...children);
export const button = (text, onclick, className = "") => make("button", { type: "button", className, onclick }, text);
export const buttonLink = (text, href, className = "") => make("a", { href, className: `button ${className}` }, text);
export const actions = (...children) => make("div", { className: "actions" }, ...children);
export const card = (title, ...children) => make("section", { className: "card" }, make("h2", {}, title), ...children);
export const labelled = (text, control) => make("label", { className: "field" }, make("span", {}, text), control);

// Each choice is a pair of value and text.
export function select(choices, properties = {}) {
  const { value = "", ...others } = properties;
  const node = make("select", others, choices.map(([code, text]) => make("option", { value: code }, text)));
  node.value = value;
  return node;
}

// A button that opens the file chooser or the camera, and hands on the files.
export function filePicker(text, properties, onFiles) {
  const input = make("input", { type: "file", className: "unseen", ...properties });
  input.onchange = async () => {
    try {
      await onFiles([...input.files]);
    } finally {
      input.value = "";
    }
  };
  return make("label", { className: "button" }, input, text);
}

// It stays at the top of the screen until it is closed.
export function showTrouble(message) {
  const place = document.getElementById("trouble");
  fill(place, message && paragraph("error", message, " ", button("Close", () => showTrouble(""))));
}
