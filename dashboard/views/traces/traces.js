// Each trace is a Bokeh document of its own, copied from a blank plot and filled with what the server sends.

const PATIENCE_MILLISECONDS = 1000

// The page's main picture is painted first.
async function afterPainting() {
  for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame)
  await new Promise((resolve) => window.requestIdleCallback?.(resolve, {timeout: PATIENCE_MILLISECONDS}) ?? setTimeout(resolve))
}

class Trace {
  constructor(name, tools) {
    this.name = name
    this.el = Object.assign(document.createElement("div"), {className: "figure"})
    this.el.innerHTML = `<div></div><div data-plot><div></div></div>${tools}`
  }

  copy(blank) {
    const ownIds = `"id":"${Math.random().toString(36).slice(2)}-`
    const copy = JSON.stringify(blank).replaceAll('"id":"', ownIds).replaceAll("trace-blank", `trace-${this.name}`)
    this.document = Bokeh.require("document").Document.from_json(JSON.parse(copy))
  }

  set(part, properties) {
    this.document?.get_model_by_name(`trace-${this.name}-${part}`).setv(properties)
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
    if (this.document) Bokeh.documents.splice(Bokeh.documents.indexOf(this.document), 1)
  }
}

export function render({model, el}) {
  const traces = Object.keys(JSON.parse(model.drawings)).map((name) => new Trace(name, model.tools))
  const fill = () => Object.values(JSON.parse(model.drawings)).forEach((settings, k) => traces[k].fill(settings))
  const point = () => JSON.parse(model.cursors).forEach((cursor, k) => traces[k].point(cursor))
  let removed = false
  el.append(...traces.map((trace) => trace.el))
  model.on("drawings", fill)
  model.on("cursors", point)
  model.on("remove", () => ((removed = true), traces.forEach((trace) => trace.remove())))
  point()
  afterPainting().then(() => {
    if (removed) return
    const [blanks, drawings] = [model.blank, model.drawings].map((text) => JSON.parse(text))
    for (const trace of traces) trace.copy(blanks[Number("y-ticker" in drawings[trace.name])])
    fill()
    point()
    for (const trace of traces) trace.draw()
  })
}
