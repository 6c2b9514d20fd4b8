/** Runs one problem at a time in a worker. A run that is no longer wanted is ended with its worker. */
export class Solver {
  #worker
  #onReply
  isBusy = false

  constructor(onReply) {
    this.#onReply = onReply
  }

  run(request) {
    this.stop()
    this.#worker ??= this.#start()
    this.isBusy = true
    this.#worker.postMessage(request)
  }

  stop() {
    if (!this.isBusy) return
    this.#worker.onmessage = null
    this.#worker.terminate()
    this.#worker = undefined
    this.isBusy = false
  }

  #start() {
    const worker = new Worker('worker.js', { type: 'module' })
    worker.onmessage = ({ data: reply }) => {
      this.isBusy = reply.fraction < 1
      this.#onReply(reply)
    }
    worker.onerror = ({ message = 'The solver did not start. Open the playground from a web server.' }) => {
      this.stop()
      this.#onReply({ fault: { message, place: {} } })
    }
    return worker
  }
}
