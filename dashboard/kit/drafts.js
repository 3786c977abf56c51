// JSON values in the browser's storage. A tab prefers its own copy, so two tabs do not swap their work.

function draftsIn(folder) {
  const prefix = `elastic/${folder}/`
  // Even naming a storage throws where the browser forbids it.
  const attempt = (name, act) => {
    try {
      act(window[name])
      return true
    } catch {
      return false
    }
  }

  function all(storages = ["localStorage", "sessionStorage"]) {
    const found = new Map()
    for (const name of storages)
      attempt(name, (storage) => {
        for (const key of Object.keys(storage).filter((key) => key.startsWith(prefix)))
          attempt(name, () => found.set(key.slice(prefix.length), JSON.parse(storage.getItem(key))))
      })
    return found
  }

  // Null removes the value. The answer is false if the browser has no room for it, or forbids it.
  function keep(key, value) {
    const write = (storage) => (value === null ? storage.removeItem(prefix + key) : storage.setItem(prefix + key, JSON.stringify(value)))
    if (!attempt("sessionStorage", write)) attempt("sessionStorage", (storage) => storage.removeItem(prefix + key))
    return attempt("localStorage", write)
  }

  return {all, keep}
}
