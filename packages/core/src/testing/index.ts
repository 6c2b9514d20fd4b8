export {
  checkSurrogate,
  type SurrogateCheck,
  type SurrogateCheckOptions,
  type SurrogateFailure,
} from './surrogate-checker.js'
