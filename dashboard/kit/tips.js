// One tip for the whole page. It is a popover, so no card can clip it.

const HOVER_MILLISECONDS = 250
const PRESS_MILLISECONDS = 500
const EDGE_PIXELS = 8

// Markup has the text in `data-explain`. Panel's components take no attributes, so theirs is a CSS variable.
function explained(start) {
  const inherited = (node) => (node ? getComputedStyle(node).getPropertyValue("--explain").trim() : "")
  const text = inherited(start)
  for (let node = start; node; node = parentOf(node)) {
    const own = node.dataset?.explain || node.labels?.[0]?.dataset.explain
    if (own) return {anchor: node, text: own}
    if (text && inherited(parentOf(node)) != text) return {anchor: node, text: decodeURIComponent(text)}
  }
}

function write(tip, text) {
  const pieces = text.split(/(?<=[^\x00-\x7f])_([a-z])\b/)
  const lowered = (textContent) => Object.assign(document.createElement("sub"), {textContent})
  tip.replaceChildren(...pieces.map((piece, k) => (k % 2 ? lowered(piece) : piece)))
}

function place(tip, anchor) {
  const {clientWidth, clientHeight} = document.documentElement
  Object.assign(tip.style, {left: 0, top: 0})
  const [box, own] = [anchor, tip].map((node) => node.getBoundingClientRect())
  const inside = (at, size, room) => `${Math.max(EDGE_PIXELS, Math.min(at, room - size - EDGE_PIXELS))}px`
  const fitsBelow = box.bottom + own.height + 2 * EDGE_PIXELS <= clientHeight
  tip.style.left = inside(box.left, own.width, clientWidth)
  tip.style.top = inside(fitsBelow ? box.bottom + 6 : box.top - own.height - 6, own.height, clientHeight)
}

function offerTips(page, el, listen) {
  const tip = el.appendChild(Object.assign(document.createElement("div"), {className: "tip", popover: "manual"}))
  tip.setAttribute("role", "tooltip")
  let [anchor, timer, pointer] = [null, null, "mouse"]
  // What it explains may go without any event here, as when the server turns to another tab.
  const vanishing = new ResizeObserver(() => anchor?.getClientRects().length || hide())

  function hide() {
    clearTimeout(timer)
    vanishing.disconnect()
    if (tip.isConnected) tip.togglePopover(false)
  }

  function show(found, delay = 0) {
    hide()
    anchor = found?.anchor
    if (!found) return
    timer = setTimeout(() => {
      if (!found.anchor.getClientRects().length) return
      vanishing.observe(found.anchor)
      write(tip, found.text)
      tip.showPopover()
      place(tip, found.anchor)
      found.anchor.setAttribute("aria-description", found.text)
    }, delay)
  }

  function showFocused() {
    let node = document.activeElement
    while (node?.shadowRoot?.activeElement) node = node.shadowRoot.activeElement
    show(node?.matches(":focus-visible") && explained(node))
  }

  const under = (event) => explained(elementsAt(event)[0])
  const hits = (event, selector) => elementsAt(event).some((node) => node.matches(selector))
  // A browser moves a tap on a label to the field beside it, so fields answer a tap. Buttons must be held.
  const acts = (event) => hits(event, "button, textarea, a, tr[tabindex]") || (pointer != "touch" && hits(event, "select, input"))
  // Neither pointerover nor focusin leaves a shadow root when it moves within it.
  listen(page, "pointermove", (event) => {
    if (event.pointerType == "touch" || event.buttons) return
    const found = under(event)
    if (found?.anchor != anchor) show(found, HOVER_MILLISECONDS)
  })
  listen(document.documentElement, "pointermove", (event) => elementsAt(event).includes(page) || show())
  listen(page, "pointerdown", (event) => {
    pointer = event.pointerType
    pointer == "touch" ? show(under(event), acts(event) ? PRESS_MILLISECONDS : 0) : acts(event) ? hide() : show(under(event))
  })
  listen(page, "pointerup", (event) => pointer == "touch" && acts(event) && clearTimeout(timer))
  listen(page, "pointercancel", hide)
  listen(page, "input", hide)
  listen(page, "focusin", () => pointer == "keyboard" && showFocused())
  listen(window, "keydown", () => ((pointer = "keyboard"), hide()))
  listen(page, "keyup", (event) => event.key == "Tab" && showFocused())
  listen(page, "scroll", () => anchor?.isConnected && place(tip, anchor))
}
