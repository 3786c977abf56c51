// A list of texts, and plain text areas with line numbers for a model and its data, which mark an error.

const TELL_MILLISECONDS = 400
const UNSAVED = "This browser cannot keep the text, so copy it before you leave the page."
const ABOUT_THE_LIST = "Choosing a text solves it. What you type or upload is kept in this list, in this browser."

function addSheet(parent, property, label, onInput) {
  const sheet = parent.appendChild(Object.assign(document.createElement("div"), {className: `sheet ${property}`}))
  sheet.innerHTML = `<pre class="gutter" aria-hidden="true"></pre><div class="stripe" hidden></div>
    <textarea aria-label="${label}" wrap="off" spellcheck="false" autocapitalize="off"></textarea>`
  const [gutter, stripe, area] = sheet.children
  let lines = 0

  function number() {
    const count = area.value.split("\n").length
    if (count != lines) gutter.textContent = Array.from({length: count}, (_, k) => k + 1).join("\n")
    lines = count
    area.onscroll()
  }

  function mark({line, column}) {
    stripe.hidden = !line
    if (stripe.hidden) return
    stripe.style.setProperty("--line", line - 1)
    const before = area.value.split("\n", line - 1).reduce((sum, text) => sum + text.length + 1, 0)
    area.focus()
    area.setSelectionRange(before + (column ?? 1) - 1, before + (column ?? 0))
    area.scrollTop = (line - 1) * stripe.offsetHeight - area.clientHeight / 2
  }

  function show(entry) {
    if (area.value != entry[property]) area.value = entry[property]
    sheet.classList.toggle("empty", !area.value)
    number()
  }

  area.oninput = () => {
    stripe.hidden = true
    number()
    onInput()
  }
  area.onscroll = () => {
    sheet.style.setProperty("--scrolled", `${area.scrollTop}px`)
    gutter.scrollTop = area.scrollTop
  }
  return {area, show, mark}
}

export function render({model, el}) {
  const texts = new Texts(model.examples)
  el.innerHTML = `<div class="top"><div class="choice"><label for="texts" data-explain="${ABOUT_THE_LIST}">Example</label>
    <select id="texts"></select></div></div>`
  el.querySelector(".top").append(model.get_child("upload"))
  const sheets = [addSheet(el, "text", "Model", edit), addSheet(el, "dat", "Data", edit)]
  el.insertAdjacentHTML(
    "beforeend",
    `<div class="fault" role="alert" hidden></div><div class="unsaved" hidden>${UNSAVED}</div>
    <div class="foot"><button class="solve">Solve this text</button><span class="hint">Ctrl+Enter</span>
    <button class="delete" data-explain="Remove this text from the list and from this browser.">Delete</button></div>`,
  )
  const [list, fault, unsaved, solve, hint, remove] = ["select", ".fault", ".unsaved", ".solve", ".hint", ".delete"].map(
    (selector) => el.querySelector(selector),
  )
  let [timer, editedSinceSolve] = [null, false]

  // The server must know the text, to tell whether the results on show belong to it.
  function tell(why) {
    clearTimeout(timer)
    timer = null
    const {id, name, text, dat} = texts.current
    const fits = Math.max(text.length, dat.length) <= model.most_letters
    model.send_msg({why, sheet: {id, name, text: fits ? text : null, dat: fits ? dat : ""}})
    if (why == "solve") editedSinceSolve = false
  }

  function drawList() {
    list.replaceChildren(...texts.listed.map(({id, title}) => new Option(title, id)))
    list.value = texts.current.id
    remove.hidden = !texts.current.draft
    unsaved.hidden = texts.saved
  }

  function draw(why) {
    drawList()
    for (const sheet of sheets) sheet.show(texts.current)
    tell(why)
  }

  function edit() {
    texts.edit({text: sheets[0].area.value, dat: sheets[1].area.value})
    editedSinceSolve = true
    drawList()
    timer ??= setTimeout(tell, TELL_MILLISECONDS, "edit")
  }

  function receive() {
    if (model.offer.kind) texts.receive(model.offer)
    if (model.offer.kind == "upload") editedSinceSolve = false
    draw(timer ? "edit" : "show")
  }

  function showFault() {
    const {message, in_data} = model.fault
    Object.assign(fault, {textContent: message ?? "", hidden: !message})
    sheets.forEach((sheet, k) => sheet.mark(k == Boolean(in_data) && !editedSinceSolve ? model.fault : {}))
  }

  solve.onclick = () => tell("solve")
  list.onchange = () => {
    texts.choose(list.value)
    draw("solve")
  }
  remove.onclick = () => {
    if (!confirm(`Delete “${texts.current.title}” from this browser?`)) return
    texts.remove()
    draw("edit")
  }
  el.onkeydown = (event) => {
    if (event.key == "Enter" && (event.ctrlKey || event.metaKey)) solve.click()
  }
  // Whatever is pressed next must not reach the server before the text does.
  const flush = () => timer && tell("edit")
  addEventListener("pointerdown", flush, true)
  for (const {area} of sheets) area.onblur = flush
  model.on("remove", () => removeEventListener("pointerdown", flush, true))
  model.on("offer", receive)
  model.on("fault", showFault)
  model.on("busy", () => (hint.textContent = model.busy ? "Reading the model…" : "Ctrl+Enter"))
  receive()
  showFault()
}
