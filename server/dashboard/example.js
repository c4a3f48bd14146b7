/** A transport problem with losses on the way, in LP format. */
export function exampleModel(plants = 40, towns = 120) {
  const range = (/** @type {number} */ length) => Array.from({ length }, (_, k) => k);
  /** @param {number} p @param {number} t */
  const distance = (p, t) => Math.hypot(Math.sin(7 * p) - Math.sin(11 * t), Math.cos(3 * p) - Math.cos(5 * t));
  /** @param {number} p @param {number} t @param {number} coefficient */
  const term = (p, t, coefficient) => `+ ${coefficient.toFixed(3)} ship_${p}_${t}`;
  return [
    "Minimize",
    ...range(plants).map((p) => range(towns).map((t) => term(p, t, 1 + 10 * distance(p, t))).join(" ")),
    "Subject To",
    ...range(plants).map((p) => `supply_${p}: ${range(towns).map((t) => term(p, t, 1)).join(" ")} <= ${60 + (p % 7) * 4}`),
    ...range(towns).map((t) => `demand_${t}: ${range(plants).map((p) => term(p, t, 1 - 0.05 * distance(p, t))).join(" ")} >= ${15 + (t % 13)}`),
    "End",
  ].join("\n");
}
