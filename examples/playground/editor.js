import { yaml } from '@codemirror/lang-yaml'
import { lintGutter, setDiagnostics } from '@codemirror/lint'
import { EditorState } from '@codemirror/state'
import { basicSetup, EditorView } from 'codemirror'

/** CodeMirror, for one file at a time. */
export class Editor {
  #view
  #onEdit

  constructor(parent, onEdit) {
    this.#view = new EditorView({ parent })
    this.#onEdit = onEdit
  }

  /** A file that is not text is shown as a note, and cannot be edited. */
  open(name, text) {
    const extensions = [
      basicSetup,
      lintGutter(),
      /\.ya?ml$/i.test(name) ? yaml() : [],
      EditorState.readOnly.of(text === undefined),
      EditorView.contentAttributes.of({ 'aria-label': name }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && this.#onEdit(state.doc.toString())),
    ]
    const doc = text ?? 'This file is not UTF-8 text. It is used as it is, and cannot be edited here.'
    this.#view.setState(EditorState.create({ doc, extensions }))
  }

  /** Underlines the word at a fault's place. Without a fault, it clears the mark. */
  mark(fault) {
    const { state } = this.#view
    const diagnostics = []
    if (fault?.place.line) {
      const line = state.doc.line(Math.min(fault.place.line, state.doc.lines))
      const from = Math.min(line.from + (fault.place.column ?? 1) - 1, line.to)
      const to = Math.min(Math.max(state.wordAt(from)?.to ?? 0, from + 1), line.to)
      diagnostics.push({ from, to, severity: 'error', message: fault.reason })
    }
    this.#view.dispatch(setDiagnostics(state, diagnostics))
  }
}
