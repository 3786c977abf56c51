// Each trace is a Bokeh document of its own, copied from a blank plot and filled with what the server sends.

const afterPainting = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))

class Trace {
  constructor(name, blank, tools) {
    const ownIds = `"id":"${Math.random().toString(36).slice(2)}-`
    const copy = JSON.stringify(blank).replaceAll('"id":"', ownIds).replaceAll("trace-blank", `trace-${name}`)
    this.name = name
    this.document = Bokeh.require("document").Document.from_json(JSON.parse(copy))
    this.el = Object.assign(document.createElement("div"), {className: "figure"})
    this.el.innerHTML = `<div></div><div data-plot><div></div></div>${tools}`
  }

  set(part, properties) {
    this.document.get_model_by_name(`trace-${this.name}-${part}`).setv(properties)
  }

  fill(settings) {
    for (const [part, properties] of Object.entries(settings)) {
      const labels = properties.major_label_overrides // JSON has made texts of their places
      if (labels) properties.major_label_overrides = new Map(Object.entries(labels).map(([at, text]) => [Number(at), text]))
      this.set(part, properties)
    }
  }

  point([legend, location]) {
    if (legend != this.legend) this.el.firstChild.innerHTML = this.legend = legend
    this.set("cursor", {location})
  }

  async draw() {
    this.views = await Bokeh.embed.add_document_standalone(this.document, this.el.querySelector("[data-plot] > div"))
  }

  remove() {
    this.views?.clear()
    Bokeh.documents.splice(Bokeh.documents.indexOf(this.document), 1)
  }
}

export function render({model, el}) {
  const blanks = JSON.parse(model.blank)
  const traces = Object.entries(JSON.parse(model.drawings)).map(
    ([name, settings]) => new Trace(name, blanks[Number("y-ticker" in settings)], model.tools),
  )
  const fill = () => Object.values(JSON.parse(model.drawings)).forEach((settings, k) => traces[k].fill(settings))
  const point = () => JSON.parse(model.cursors).forEach((cursor, k) => traces[k].point(cursor))
  let removed = false
  el.append(...traces.map((trace) => trace.el))
  model.on("drawings", fill)
  model.on("cursors", point)
  model.on("remove", () => ((removed = true), traces.forEach((trace) => trace.remove())))
  fill()
  point()
  afterPainting().then(() => removed || traces.forEach((trace) => trace.draw()))
}
