export function render({model, el}) {
  function add(parent, tag, textContent, meaning) {
    const part = parent.appendChild(Object.assign(document.createElement(tag), {textContent}))
    if (meaning) part.dataset.explain = meaning
    return part
  }

  const buttons = ["Run", "Pause", "Step", "Stop"].map((label) => add(el, "button", label, model.meanings[label]))
  const field = add(el, "div", "", model.meanings.Speed)
  add(field, "label", "Speed").htmlFor = "speed"
  const speed = Object.assign(add(field, "select", ""), {id: "speed"})

  function drawPaces() {
    const paces = Object.entries(model.paces)
    if (!Object.values(model.paces).includes(model.pace)) paces.push([`${model.pace} s`, model.pace])
    speed.replaceChildren(...paces.map(([label, seconds]) => new Option(label, seconds)))
    speed.value = model.pace
  }

  const enable = () => buttons.forEach((button) => (button.disabled = !model.enabled.includes(button.textContent)))
  for (const button of buttons) button.onclick = () => model.send_msg({press: button.textContent.toLowerCase()})
  speed.onchange = () => model.send_msg({pace: Number(speed.value)})
  model.on("pace", drawPaces)
  model.on("enabled", enable)
  drawPaces()
  enable()
}
