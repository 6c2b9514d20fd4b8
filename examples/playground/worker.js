import { front, parseProblem } from 'majorant'

addEventListener('message', async ({ data: text }) => {
  const onProgress = ({ points, fraction, found }) =>
    postMessage({ points: points(), fraction, message: `${found} points so far…` })
  try {
    const { points, message } = await front(parseProblem(text), { onProgress })
    postMessage({ points, fraction: 1, message })
  } catch (error) {
    postMessage({ fault: error.reason ?? error.message, place: error.place })
  }
})
