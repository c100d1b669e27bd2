// Finding and making elements. Text only ever enters the document as text.

/** @type {<T extends Element>(id: string, Kind: new () => T) => T} */
export function byIdAs(id, Kind) {
  const found = document.getElementById(id);
  if (found instanceof Kind) return found;
  throw new Error(`the page has no ${Kind.name} #${id}`);
}

/** @param {string} id */
export const byId = (id) => byIdAs(id, HTMLElement);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @type {(id: string, act: () => void) => void} */
export const onClick = (id, act) => byId(id).addEventListener("click", () => act());

/** @type {(id: string, isPressed: boolean) => void} */
export const setPressed = (id, isPressed) => byId(id).setAttribute("aria-pressed", `${isPressed}`);

/** Text that is written again costs a layout, even if it is the same.
 * @type {(target: Element, text: string) => void} */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/** Has a screen reader say something that is otherwise only seen. @param {string} message */
export function announce(message) {
  byId("announcer").textContent = message;
}

/** Calls `moved` with each pointer event from a press on the element to its release.
 * @type {(target: HTMLElement, moved: (event: PointerEvent) => void) => void} */
export function onDrag(target, moved) {
  target.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    target.setPointerCapture(event.pointerId);
    moved(event);
  });
  target.addEventListener("pointermove", (event) => {
    if (target.hasPointerCapture(event.pointerId)) moved(event);
  });
}

/** Like `onDrag`, but a finger counts only when it taps: a swipe is meant for the page.
 * @type {(target: HTMLElement, pointed: (event: MouseEvent) => void) => void} */
export function onPoint(target, pointed) {
  let isFinger = false;
  onDrag(target, (event) => {
    isFinger = event.pointerType === "touch";
    if (!isFinger) pointed(event);
  });
  target.addEventListener("click", (event) => {
    if (isFinger) pointed(event);
  });
}
