// One line for a point, and the button that sends it.

export function render({model, el}) {
  el.innerHTML = `<form class="point"><label data-explain="Give every variable a value. Fractions such as 1/3 are allowed. With two variables you can click the picture instead.">Point
    <input spellcheck="false" autocapitalize="off" autocomplete="off"></label><button value="working">Classify</button>
    <button value="multipliers" class="plain" data-explain="Find this point’s multipliers yourself, and have them checked before you see the working.">Try multipliers</button></form>`
  const [form, field] = ["form", "input"].map((selector) => el.querySelector(selector))
  field.maxLength = model.most_letters
  form.onsubmit = (event) => {
    event.preventDefault()
    model.send_msg({text: field.value, view: event.submitter?.value ?? "working"})
  }
  model.on("text", () => (field.value = model.text))
  model.on("example", () => (field.placeholder = model.example))
  Object.assign(field, {value: model.text, placeholder: model.example})
}
