// Whatever a user typed, or a URL held, only ever goes into the page as text.
export const byId = (id) => document.getElementById(id);

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Put what the command wrote on standard error beside a field: a refusal, or else a notice.
export function say(id, text = "", refused = false) {
  const message = byId(`${id}-message`);
  message.textContent = text.replaceAll(/^hashfab: /gm, "").trim();
  message.classList.toggle("error", refused);
  byId(id).setAttribute("aria-invalid", refused);
  if (refused) byId(id).closest("details")?.setAttribute("open", "");
}

export function afterTyping(action) {
  let timer;
  return (event) => {
    clearTimeout(timer);
    timer = setTimeout(() => action(event), event.target.matches("select, [type=checkbox]") ? 0 : 300);
  };
}
