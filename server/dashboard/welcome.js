// What a daemon without jobs shows.
import { upload } from "./api.js";
import { button, h } from "./dom.js";
import { exampleModel } from "./example.js";

/** @param {Caller} who @param {(error: Error) => void} onError */
export function welcome(who, onError) {
  if (!who.can_write) return h("section", { class: "card empty" }, h("h2", {}, "No jobs yet"));
  const line = `curl --data-binary @model.mps '${new URL("v1/jobs?wait=60", location.href)}'`;
  const run = () => upload(exampleModel(), { name: "Example: transport", tolerance: 1e-8 })
    .then((job) => (location.hash = `#/jobs/${job.id}`), onError);
  const command = h("pre", {}, line);
  const copy = button("Copy", () => {
    getSelection()?.selectAllChildren(command);
    navigator.clipboard?.writeText(line).then(() => (copy.textContent = "Copied"), () => {});
  });
  return h("section", { class: "card empty" },
    h("h2", {}, "No jobs yet"),
    h("p", {}, "Send a linear program, and watch its gap close."),
    h("div", { class: "row" }, button("Run an example", run, "primary"), h("a", { class: "button", href: "#/submit" }, "Submit a model")),
    h("p", { class: "muted" }, "Or from a shell:"), command, copy);
}
