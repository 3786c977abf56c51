// Hands the server what this browser has kept, and keeps what the server sends.

export function render({model}) {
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
  model.send_msg(JSON.stringify(Object.fromEntries(drafts.all())))
}
