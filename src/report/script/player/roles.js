// Under the T-pose: where each figure's came from, and which joint has which role.

import { state, watch } from "../app/state.js";
import { byId, element } from "../base/dom.js";

/** @type {(name: string, figure: PackedFigure) => HTMLElement} */
function originOf(name, { rest_source: source, rest_reason: reason }) {
  const origin = source
    ? [element("code", {}, `rest_source: ${source}`), `, ${reason}`]
    : ["the T-pose comes from the dataset, which does not record what it was built from"];
  return element("p", {}, element("b", {}, `${name} `), ...origin);
}

/** @param {PackedFigure[]} figures */
function rolesOf(figures) {
  const roles = new Set(figures.flatMap(({ points }) => points.flatMap(({ role }) => role ?? [])));
  return [...roles].map((role) => {
    const joints = figures.map(({ points }) => points.find((point) => point.role === role)?.name);
    const names = joints.map((name) => name ?? "(none)").join(" → ");
    return element("div", {}, element("dt", {}, role), element("dd", {}, names));
  });
}

export function showRoles() {
  watch(["clip", "showsTPose"], () => {
    const animation = state.showsTPose ? state.clip.animation : null;
    byId("rig").hidden = !animation;
    byId("in-time").hidden = Boolean(animation);
    if (!animation) return;
    const { source, figure } = animation;
    const origins = source
      ? [originOf("Source", source), originOf("Result", figure)]
      : [originOf("This clip", figure)];
    const roles = rolesOf(source ? [source, figure] : [figure]);
    const none = element("p", {}, "No joint has a role, because this skeleton is not a humanoid.");
    byId("rig").replaceChildren(...origins, roles.length ? element("dl", {}, ...roles) : none);
  });
}
