// A figure fills the window as a popover. It stays where it is in the tree, so it goes on following the run.

const FIGURE = ".figure, [data-figure]"
const SCALED = /(^|_)(text_font_size|line_width|standoff|min_border_left|[xy]_offset)$|^size$/
const WHOLE = /standoff|border/
const FILLING = {
  position: "fixed", inset: 0, width: "auto", height: "auto", "max-width": "none", "max-height": "none",
  "min-height": 0, margin: 0, padding: "8px 12px", border: 0, "border-radius": 0, background: "white",
  color: "inherit", overflow: "hidden auto", "box-sizing": "border-box", "--touch": "none",
  "--when-enlarged": "block", "--unless-enlarged": "none",
}

function times(value, factor) {
  if (typeof value == "number") return value * factor
  if (typeof value == "string") return value.replace(/^[\d.]+(?=p[xt]$)/, (size) => size * factor)
  if (value?.value != null) return {...value, value: times(value.value, factor)}
  if (value?.field == null) return value
  const v_compute = (all) => (value.transform?.v_compute(all) ?? all).map((each) => times(each, factor))
  return {...value, transform: {v_compute, compute: (each) => v_compute([each])[0]}}
}

// Each of these makes a change, and returns what undoes it.

function restyle(node, declarations) {
  const before = Object.keys(declarations).map((name) => [name, node.style.getPropertyValue(name)])
  for (const [name, value] of Object.entries(declarations)) node.style.setProperty(name, value, "important")
  return () => before.forEach(([name, value]) => node.style.setProperty(name, value))
}

// Bokeh paints its text on a canvas, out of reach of CSS. The server never hears of these sizes.
function scaleModel(model, factor) {
  const sizes = [...model].filter((each) => SCALED.test(each.attr) && !each.is_unset && !each.readonly)
  const before = sizes.map((each) => [each.attr, each.get_value()])
  const set = (entries) => entries.length && model.setv(Object.fromEntries(entries), {sync: false})
  set(before.map(([name, value]) => [name, WHOLE.test(name) && typeof value == "number" ? Math.round(value * factor) : times(value, factor)]))
  const after = sizes.map((each) => each.get_value())
  return () => set(before.filter((_, k) => sizes[k].get_value() === after[k]))
}

// Plots grow by themselves. What stands around them is zoomed, and a custom view reads --enlarged.
function magnify(view, factor, models) {
  if (view.canvas_view) view.model.references().forEach((model) => models.add(model))
  else if (![...within(view.el)].some((node) => node.matches("canvas"))) return [restyle(view.el, {zoom: factor})]
  else return (view.child_views ?? []).flatMap((child) => magnify(child, factor, models))
  return []
}

// Its picture is an <svg>, or an element with `data-plot` that holds a Bokeh plot.
function magnifyMarkup(figure, factor, models) {
  for (const view of Bokeh.index.roots) if (figure.contains(view.el)) magnify(view, factor, models)
  const picture = {flex: "1 1 0", width: "100%", height: "auto", "min-height": 0, "max-width": "none", "max-height": "none"}
  const parts = [...figure.children].map((part) => restyle(part, part.matches("svg, [data-plot]") ? picture : {zoom: factor}))
  return [...parts, restyle(figure, {display: "flex", "flex-direction": "column"})]
}

function enlarge(figure) {
  const factor = Math.max(1, Math.min(innerWidth / 760, innerHeight / 430))
  const view = [...Bokeh.index.all_views()].find((each) => each.el == figure)
  const models = new Set()
  const undo = view ? view.child_views.flatMap((child) => magnify(child, factor, models)) : magnifyMarkup(figure, factor, models)
  undo.push(...[...models].map((model) => scaleModel(model, factor)))
  undo.push(restyle(figure, {...FILLING, "--enlarged": factor}))
  figure.popover = "manual"
  figure.showPopover()
  return () => {
    figure.removeAttribute("popover")
    undo.forEach((act) => act())
  }
}

function offerFigures(page, listen) {
  let shrink = null
  function toggle(figure) {
    shrink?.()
    shrink = figure && !shrink ? enlarge(figure) : null
  }
  listen(page, "click", (event) => {
    const path = elementsAt(event)
    const act = path.find((node) => node.dataset.figureTool)?.dataset.figureTool
    const figure = act && path.find((node) => node.matches(FIGURE))
    if (!figure) return
    if (act == "save") return saveImage(figure)
    if (!figure.popover) toggle(null) // the last one may have been redrawn while it was enlarged
    toggle(figure)
  })
  listen(window, "keydown", (event) => event.key == "Escape" && toggle(null))
}
