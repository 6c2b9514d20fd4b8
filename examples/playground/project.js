const STORE = 'majorant-playground'

/** An example with the reader's changes: a problem file and its tables, each as text or as bytes. */
export class Project {
  constructor(example) {
    this.example = example
    this.files = new Map(recall(example.path) ?? example.files)
  }

  get problemName() {
    return this.example.files[0][0]
  }

  get isChanged() {
    return JSON.stringify([...this.files]) !== JSON.stringify(this.example.files)
  }

  write(name, contents) {
    this.files.set(name, contents)
    this.#save()
  }

  /** Takes a file from the reader's disk, and gives the name that it is kept under. A YAML file becomes the problem. */
  async add(file) {
    const bytes = new Uint8Array(await file.arrayBuffer())
    const name = /\.ya?ml$/i.test(file.name)
      ? this.problemName
      : ([...this.files.keys()].find((known) => known.endsWith(`/${file.name}`)) ?? file.name)
    this.write(name, textOf(bytes) ?? bytes)
    return name
  }

  remove(name) {
    this.files.delete(name)
    this.#save()
  }

  restore() {
    this.files = new Map(this.example.files)
    this.#save()
  }

  #save() {
    const texts = [...this.files].filter(([, contents]) => typeof contents === 'string')
    remember(this.example.path, this.isChanged ? texts : undefined)
  }
}

/** Other encodings stay bytes, which Majorant's own reader decodes. */
function textOf(bytes) {
  try {
    return bytes.includes(0) ? undefined : new TextDecoder('utf-8', { fatal: true }).decode(bytes)
  } catch {
    return undefined
  }
}

export function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(`${STORE} ${key}`)) ?? undefined
  } catch {
    return undefined
  }
}

/** Storage may be full or forbidden. The work then lasts as long as the page. */
export function remember(key, value) {
  try {
    localStorage.removeItem(`${STORE} ${key}`)
    if (value !== undefined) localStorage.setItem(`${STORE} ${key}`, JSON.stringify(value))
  } catch {}
}
