// Shows the server's markup, and sends back what the reader does to it.

const ANSWER_MILLISECONDS = 1500 // a message waits for the answer to the last one, but no longer than this
const FINGER_PIXELS = 48 // a touch this near a drawing's handle drags it, and any other scrolls the page

// Only what the server changed is touched, so focus, a drag, a guest and an enlarged figure all stay.
function patch(live, before, after) {
  if (before.isEqualNode(after)) return
  if (before.nodeName != after.nodeName || !(after instanceof Element)) return live.replaceWith(after.cloneNode(true))
  for (const name of before.getAttributeNames()) if (!after.hasAttribute(name)) live.removeAttribute(name)
  for (const {name, value} of after.attributes) {
    if (before.getAttribute(name) == value) continue
    live.setAttribute(name, value)
    if (name == "value" && live.type == "number") live.value = value
  }
  const [shown, old, fresh] = [live, before, after].map((node) => [...node.childNodes])
  fresh.forEach((child, k) => (k < old.length ? patch(shown[k], old[k], child) : live.append(child.cloneNode(true))))
  shown.slice(fresh.length, old.length).forEach((child) => child.remove())
}

function parse(markup) {
  return Object.assign(document.createElement("template"), {innerHTML: markup}).content.firstChild
}

// Sends one message at a time. Of a slider's or a drag's messages, only the latest waits.
function postman(model) {
  const queue = []
  let [serial, timer, sent] = [Date.now(), null, null]
  function next() {
    clearTimeout(timer)
    sent = queue.shift()
    if (!sent) return
    timer = setTimeout(next, ANSWER_MILLISECONDS)
    model.send_msg([++serial, sent.name, sent.value])
  }
  return {
    post(message) {
      if (message.passing && queue.at(-1)?.name == message.name) queue.pop()
      queue.push(message)
      if (!sent) next()
    },
    // Tells whether the server has caught up.
    hear(answered) {
      if (sent && answered == serial) next()
      return !sent
    },
  }
}

function offerPointing(el, post) {
  const drawingOf = (event) => event.target.closest("[data-pointed] > svg")
  let dragged = null
  function point(svg, {clientX, clientY}) {
    const {x, y} = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse())
    post({name: svg.dataset.drawing, value: [x, y], passing: true})
  }
  function inFrame(svg, {clientX, clientY}) {
    const {left, right, top, bottom} = svg.querySelector(".frame").getBoundingClientRect()
    return left <= clientX && clientX <= right && top <= clientY && clientY <= bottom
  }
  function onHandle(svg, {clientX, clientY}) {
    const box = svg.querySelector("[data-mark=star], [data-mark=handle]")?.getBoundingClientRect()
    return box && Math.hypot(clientX - box.left - box.width / 2, clientY - box.top - box.height / 2) < FINGER_PIXELS
  }
  const grabs = (event) => drawingOf(event) && onHandle(drawingOf(event), event.touches[0])
  el.addEventListener("touchstart", (event) => grabs(event) && event.preventDefault(), {passive: false})
  el.addEventListener("pointerdown", (event) => {
    const svg = drawingOf(event)
    if (!svg || event.button || !(event.pointerType == "touch" ? onHandle : inFrame)(svg, event)) return
    dragged = svg
    svg.setPointerCapture(event.pointerId)
    point(svg, event)
  })
  el.addEventListener("pointermove", (event) => dragged && point(dragged, event))
  for (const end of ["pointerup", "pointercancel"]) el.addEventListener(end, () => (dragged = null))
  el.addEventListener("click", (event) => {
    const svg = drawingOf(event)
    if (svg && inFrame(svg, event)) point(svg, event)
  })
}

export function render({model, el}) {
  let written = parse(model.markup)
  let wanted = null // a selector of what the last button produces, which is scrolled into view
  const sheet = el.appendChild(document.importNode(written, true))
  const {post, hear} = postman(model)
  model.get_child("guests").forEach((guest, k) => sheet.querySelector(`[data-guest="${k}"]`).append(guest))

  model.on("markup", () => {
    const fresh = parse(model.markup)
    patch(sheet, written, fresh)
    written = fresh
    if (!hear(Number(sheet.dataset.answered))) return
    for (const slider of sheet.querySelectorAll("[type=range]")) slider.value = slider.defaultValue
    for (const option of sheet.querySelectorAll("[selected]")) option.selected = true
    if (wanted) sheet.querySelector(wanted)?.scrollIntoView({block: "nearest", behavior: "smooth"})
    wanted = null
  })
  sheet.addEventListener("click", ({target}) => {
    const button = target.closest("button[name]")
    if (!button) return
    wanted = button.dataset.reveals
    post({name: button.name, value: button.value})
  })
  for (const [type, fields] of [["input", "[type=range]"], ["change", "select, [type=number]"]])
    sheet.addEventListener(type, ({target}) => {
      if (target.matches(fields)) post({name: target.name, value: target.value, passing: true})
    })
  offerPointing(sheet, post)
  // "Next" is at the foot of a lesson, and the next one is read from its head.
  requestAnimationFrame(() => {
    const focusWasLost = document.activeElement == document.body // with the board that this one replaces
    if (focusWasLost) sheet.querySelector("nav [aria-pressed=true]")?.focus({preventScroll: true, focusVisible: false})
    for (let node = el; node; node = node.parentElement ?? node.getRootNode().host) node.scrollTop = 0
  })
}
