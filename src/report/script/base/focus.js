// Many small buttons as one stop of the Tab key, within which the arrow keys move.

/** @type {Record<string, number>} */
const STEPS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };

/** Call it again whenever the group's buttons are replaced. @param {HTMLElement} group */
export function makeOneStop(group) {
  const buttons = [...group.querySelectorAll("button")];
  /** @param {EventTarget | null} stop */
  const setStop = (stop) => {
    for (const button of buttons) button.tabIndex = button === stop ? 0 : -1;
  };
  setStop(buttons[0]);
  buttons.forEach((button, index) => {
    button.addEventListener("focus", () => setStop(button));
    button.addEventListener("keydown", (event) => {
      if (!STEPS[event.key] || event.altKey) return;
      event.preventDefault();
      buttons[index + STEPS[event.key]]?.focus();
    });
  });
}
