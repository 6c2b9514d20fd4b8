export default {
  objectives: [([a, b]) => a ** 2 + b ** 2, ([a, b]) => (a - 2) ** 2 + b ** 2],
  lower: [-5, -5],
  upper: [5, 5],
}
