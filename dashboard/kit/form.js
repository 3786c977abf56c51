// Draws the controls of a Form. Each is made once and then updated, so that it keeps the focus.

const make = (tag, properties = {}, ...children) => {
  const el = Object.assign(document.createElement(tag), properties)
  el.append(...children)
  return el
}

// A browser may forbid storage.
function stored(use) {
  try {
    return use(sessionStorage)
  } catch {
    return null
  }
}

let fields = 0
function labelled(label, input) {
  input.id = `field-${fields++}`
  return make("div", {}, make("label", {htmlFor: input.id}, label), input)
}

// Each takes the label and a function that sends a value. It gives the element, and the function that updates it.
const TYPES = {
  button(label, send) {
    const el = make("button", {type: "button", onclick: () => send(null)}, label)
    return [el, ({disabled, pressed}) => Object.assign(el, {disabled, ariaPressed: pressed ?? null})]
  },
  select(label, send) {
    const list = make("select", {onchange: () => send(list.value)})
    return [labelled(label, list), ({options, value, disabled}, before) => {
      if (`${options}` != `${before?.options}`) {
        list.replaceChildren()
        for (const [value, text, group] of options) {
          if (group && list.lastChild?.label != group) list.append(make("optgroup", {label: group}))
          ;(group ? list.lastChild : list).append(make("option", {value}, text))
        }
      }
      Object.assign(list, {value, disabled})
    }]
  },
  slider(label, send) {
    const input = make("input", {type: "range", ariaLabel: label, onchange: () => send(input.valueAsNumber)})
    const el = labelled(`${label}: `, input)
    const shown = el.firstChild.appendChild(make("b"))
    return [el, ({stops, value, disabled}) => {
      input.oninput = () => (shown.textContent = input.ariaValueText = stops[input.valueAsNumber])
      Object.assign(input, {max: stops.length - 1, value, disabled}).oninput()
    }]
  },
  box(label, send) {
    let [typing, storeAs] = [false, null]
    const input = make("input", {type: "text", spellcheck: false, autocapitalize: "off", autocomplete: "off"})
    function commit() {
      typing = false
      stored((texts) => storeAs && texts.removeItem(storeAs))
      send(input.value)
    }
    input.oninput = () => ((typing = true), stored((texts) => storeAs && texts.setItem(storeAs, input.value)))
    input.onchange = input.onblur = () => typing && commit()
    input.onkeydown = ({key}) => void (key == "Enter" && typing && commit())
    return [labelled(label, input), ({value, disabled, placeholder = "", invalid = false, longest, lasting, entered}, before) => {
      Object.assign(input, {disabled, placeholder, maxLength: longest, ariaInvalid: invalid})
      storeAs = lasting && `elastic-box ${label}`
      const unfinished = !before && storeAs ? stored((texts) => texts.getItem(storeAs)) : null
      if (unfinished) [input.value, typing] = [unfinished, true]
      else if (!typing && (value != before?.value || entered != before.entered)) input.value = value
    }]
  },
  checkbox(label, send) {
    const input = make("input", {type: "checkbox", onchange: () => send(input.checked)})
    return [make("label", {}, input, label), ({value, disabled}) => Object.assign(input, {checked: value, disabled})]
  },
  markup() {
    const el = make("div")
    return [el, ({value}) => (el.innerHTML = value)]
  },
  message() {
    const el = make("div", {role: "status"})
    return [el, ({value}) => (el.textContent = value)]
  },
}

export function render({model, el}) {
  const form = el.appendChild(make("div", {className: "form"}))
  let drawn = new Map()

  function draw() {
    const parts = JSON.parse(model.content).map((control) => {
      const key = `${control.type} ${control.label}`
      const [node, update, before] = drawn.get(key) ?? TYPES[control.type](control.label, (value) => model.send_msg([control.label, value]))
      if (JSON.stringify(control) != JSON.stringify(before)) {
        update(control, before)
        node.className = `${control.type} ${control.classes ?? ""}`
        node.style.cssText = control.style ?? ""
        if (control.tip) node.dataset.explain = control.tip
      }
      return [key, [node, update, control]]
    })
    const next = new Map(parts)
    for (const [key, [node]] of drawn) if (!next.has(key)) node.remove()
    parts.forEach(([, [node]], k) => form.children[k] == node || form.insertBefore(node, form.children[k] ?? null))
    drawn = next
  }

  model.on("content", draw)
  draw()
}
