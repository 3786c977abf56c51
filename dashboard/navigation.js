// The title and the tabs. A pressed tab lights up at once, before the server has built it.

export function render({model, el}) {
  el.innerHTML = `${model.brand}<nav class="tabs"></nav>`
  const buttons = Object.entries(model.titles).map(([name, title]) => {
    const button = Object.assign(document.createElement("button"), {name, textContent: title})
    button.onclick = () => (light(name), model.send_msg(name))
    return button
  })
  const light = (open) => buttons.forEach((button) => (button.ariaCurrent = button.name == open ? "page" : null))
  el.lastChild.append(...buttons)
  model.on("tab", () => light(model.tab))
  light(model.tab)
}
