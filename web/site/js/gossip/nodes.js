// One node in the Gossip view.

import { redraw, setAttribute, setText, svg } from "../dom.js";
import { t } from "../language.js";
import { toggleNodeMenu } from "../menus.js";
import { hueStyle } from "../paint.js";
import { state } from "../state.js";

/** The word for what is wrong with a node, and its tone. @param {ClusterNode} node @param {View} view */
function trouble(node, view) {
  const believed = node.believed === "ok" ? "" : node.believed.toUpperCase();
  if (node.state !== "running" && !view.as)
    return [
      [{ killed: t("killed"), frozen: t("frozen") }[node.state] ?? t("silent"), believed].filter(Boolean).join(" · "),
      "bad",
    ];
  if (believed) return [believed, ["fail", "odown"].includes(node.believed) ? "bad" : "warning"];
  if (view.as && view.as !== node.name) return ["", ""];
  if (!node.cluster_ok) return ["CLUSTERDOWN", "warning"];
  return node.role === "replica" && !node.link_up ? [t("not in sync"), "warning"] : ["", ""];
}

/** @param {string} role @param {number} r */
function shape(role, r) {
  if (role === "master")
    return svg("rect", { class: "body", x: -r * 0.86, y: -r * 0.86, width: r * 1.72, height: r * 1.72, rx: r * 0.42 });
  if (role === "sentinel")
    return svg("path", { class: "body", d: `M0 ${-r}L${r} 0 0 ${r} ${-r} 0Z`, "stroke-linejoin": "round" });
  return svg("circle", { class: "body", r: r * 0.88 });
}

/** @param {ClusterNode} node @param {View} view */
function roleText(node, view) {
  if (node.role === "replica") return t("replica of %s", node.master ?? "?");
  if (node.role !== "master") return t("sentinel");
  return view.shape === "cluster" ? t("master · slots: %d", node.slots) : t("master");
}

/** @param {string} name */
export function makeNode(name) {
  const [title, figure, second] = [svg("title"), svg("g"), svg("text", { class: "note", dy: "2.1em" })];
  const arc = svg("circle", { class: "arc", pathLength: 100, "stroke-dasharray": "0 100" });
  /** @returns {void} */
  const choose = () => toggleNodeMenu(name, element);
  /** @param {KeyboardEvent} event */
  const onkeydown = (event) => event.key === "Enter" && choose();
  const element = svg(
    "g",
    { role: "button", tabindex: 0, "data-peer": name, onclick: choose, onkeydown },
    title,
    figure,
    arc,
    second,
  );

  /** @param {ClusterNode} node @param {View} view @param {import("./placement.js").Placement} placement */
  function update(node, view, { points, radius: r, labelled }) {
    const [word, tone] = trouble(node, view);
    const { x, y } = points.get(name) ?? { x: 0, y: 0 };
    const role = roleText(node, view);
    const marks = [
      node.state !== "running" && !view.as && "stopped",
      name === state.selected && "selected",
      state.lit.includes(name) && "lit",
    ];
    setAttribute(element, "class", ["peer", node.role, ...marks.filter(Boolean)].join(" "));
    setText(title, [name, role, word, node.wrong].filter(Boolean).join(", "));
    redraw(figure, [node.role, node.hue, r, labelled, role, word, node.wrong, x, y], () => {
      element.style.cssText = `${hueStyle(node.hue)}; transform: translate(${x}px, ${y}px)`;
      arc.setAttribute("r", String(r * 1.2));
      second.setAttribute("y", String(r * 1.3));
      const badge = labelled ? word : word && (tone === "bad" ? "✕" : "?");
      return [
        svg("circle", { class: "halo", r: r * 1.2 + (labelled ? 3 : 0) }),
        shape(node.role, r),
        r > 7 &&
          svg("text", { class: "name", "font-size": Math.min(r * 0.66, 24) + (r < 16 ? 2 : 0) }, r < 14 ? name.slice(1) : name),
        labelled && svg("text", { class: `note ${tone}`, y: r * 1.3, dy: "0.85em" }, word || role),
        !labelled && badge && svg("text", { class: `note ${tone}`, x: r, y: -r }, badge),
      ];
    });

    const now = view.clock.now_ms;
    const [timer] = view.timers.filter((t) => t.node === name && t.until_ms > now).sort((a, b) => a.until_ms - b.until_ms);
    const left = timer ? (100 * (timer.until_ms - now)) / Math.max(timer.until_ms - timer.since_ms, 1) : 0;
    setAttribute(arc, "stroke-dasharray", `${left.toFixed(1)} 100`);
    if (!labelled) return setText(second, "");
    const facts = [
      node.machine,
      word ? role : node.role !== "sentinel" && t("keys: %d", node.keys),
      node.lag_bytes > 0 &&
        node.link_up &&
        view.network.links.length + view.network.sides.length > 0 &&
        t("lag %d B", node.lag_bytes),
    ];
    const mistake = node.wrong;
    setText(
      second,
      mistake ?? (timer ? `${timer.label} ${((timer.until_ms - now) / 1000).toFixed(1)}s` : facts.filter(Boolean).join(" · ")),
    );
    setAttribute(second, "class", mistake || timer ? "note warning" : "note");
  }
  return { element, update };
}
