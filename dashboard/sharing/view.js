// The header's buttons, and what else joins the page to its browser.

// Hands the server what this browser has kept, and keeps what the server sends.
function joinDrafts(model) {
  const drafts = draftsIn("answers")
  const written = new Map()

  function write() {
    for (const [key, text] of Object.entries(model.kept))
      if (written.get(key) != text) {
        written.set(key, text)
        drafts.keep(key, JSON.parse(text))
      }
  }

  model.on("kept", write)
  write()
  model.send_msg({to: "drafts", values: JSON.stringify(Object.fromEntries(drafts.all()))})
}

// Any figure of the page can have buttons for SVG and PDF. Its styles say which figure it is.
function offerVectors(model, view) {
  while (view.parent && !view.el.matches(".page")) view = view.parent
  const ask = (event) => {
    const button = event.composedPath().find((node) => node.dataset?.vectorFormat)
    if (!button) return
    const figure = getComputedStyle(button).getPropertyValue("--vector-figure").trim()
    model.send_msg({to: "figure", figure, format: button.dataset.vectorFormat})
  }
  const sheet = Object.assign(document.createElement("style"), {textContent: ":host { --page-saves-vectors: block; }"})
  view.shadow_el.append(sheet)
  view.el.addEventListener("click", ask)
  model.on("remove", () => view.el.removeEventListener("click", ask))
}

export function render({model, el, view}) {
  const buttons = Object.entries(model.buttons).map(([to, look]) => {
    const holder = el.appendChild(Object.assign(document.createElement("span"), {className: `${look.most_files ? "upload" : "download"}-${to}`}))
    return [to, look, addFileButton(holder, (message) => model.send_msg({...message, to}), look)]
  })

  function draw() {
    for (const [to, look, button] of buttons)
      drawFileButton(button, {...look, disabled: !look.most_files && !model.ended, busy: model.working.includes(to)})
  }

  model.on("msg:custom", save)
  model.on(["ended", "working"], draw)
  draw()
  offerVectors(model, view)
  // In a notebook the address bar is Jupyter's.
  if (!model.address) return
  addLinkButton(model, el)
  joinDrafts(model)
}
