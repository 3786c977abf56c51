// Files travel in pieces, since the server closes a connection that carries one message over 20 MB.

const PIECE_BYTES = 1 << 20

const base64 = (blob) =>
  new Promise((resolve, reject) => {
    const reader = new FileReader()
    reader.onload = () => resolve(reader.result.slice(reader.result.lastIndexOf(",") + 1))
    reader.onerror = () => reject(reader.error)
    reader.readAsDataURL(blob)
  })

async function upload(send, files, {most_files, most_bytes}) {
  send({files: files.map((file) => [file.name, file.size])})
  if (files.length > most_files || files.some((file) => file.size > most_bytes)) return
  try {
    for (const [position, file] of files.entries())
      for (let start = 0; start < file.size; start += PIECE_BYTES)
        send({position, piece: await base64(file.slice(start, start + PIECE_BYTES))})
    send({end: true})
  } catch {
    send({unreadable: true})
  }
}

function save({filename, content}) {
  const text = atob(content)
  const bytes = new Uint8Array(text.length)
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k)
  const href = URL.createObjectURL(new Blob([bytes]))
  Object.assign(document.createElement("a"), {href, download: filename}).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

// With `limits.most_files` it chooses files and sends them. Otherwise a click sends an empty message.
function addFileButton(parent, send, limits = {}) {
  const button = parent.appendChild(document.createElement("button"))
  if (!limits.most_files) return Object.assign(button, {onclick: () => send({})})
  const options = {type: "file", hidden: true, multiple: limits.most_files > 1, accept: limits.accept ?? ""}
  const input = parent.appendChild(Object.assign(document.createElement("input"), options))
  input.onchange = async () => {
    if (input.files.length) await upload(send, [...input.files], limits)
    input.value = "" // so that the same file can be chosen again
  }
  return Object.assign(button, {onclick: () => input.click()})
}

function drawFileButton(button, {label, hint, disabled, busy}) {
  Object.assign(button, {textContent: label, disabled: disabled || busy})
  button.dataset.explain = hint
  button.classList.toggle("busy", Boolean(busy))
}
