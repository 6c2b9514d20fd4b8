import { Command, Option } from 'commander'
import { withSimulatorOptions, withWorkerOptions } from '../simulator/flags.js'
import { assignment, names, paperType, perObjective, positiveNumber, wholeNumber } from './arguments.js'
import { reserveOutput } from './output.js'

const FILE = 'a YAML or JSON problem file, or an .mjs module that exports a problem'

/** Each command's code is loaded only when it runs. */
export function buildProgram(version: string): Command {
  const program = new Command('majorant')
    .description('Constrained multiobjective optimisation by sequential upper approximation.')
    .version(version)
    .exitOverride()
    .addHelpText('after', '\nExit status: 0 converged, 1 any other status, 2 bad input.')
    .hook('preAction', (_, command) => {
      if (command.opts().json) reserveOutput()
    })
  const command = (name: string, description: string): Command =>
    program.command(name).description(description).option('--json', 'print one JSON value and nothing else')

  withSearchOptions(withStepOptions(withBackend(command('solve', 'improve one design, to a Pareto-stationary point'))))
    .argument('<file>', FILE)
    .option('--starts <count>', 'solve from this many starts, the given one first, and return the best', wholeNumber(1))
    .option('--out <file>', 'write the result as JSON, which --start reads')
    .action(async (file, options) => (await import('./commands/solve.js')).solveCommand(file, options))

  withPreferences(withSearchOptions(withRunOptions(withBackend(command('front', 'find the Pareto front')))))
    .argument('<file>', FILE)
    .option('--points <count>', 'the most points to return (default: 100)', wholeNumber(1))
    .option('--from <file>', 'resume or refine an earlier front, CSV or JSON')
    .option('--out <file>', 'write the front as CSV, or as JSON if the name ends in .json')
    .action(async (file, options) => (await import('./commands/front.js')).frontCommand(file, options))

  withParameters(withPreferences(command('choose', 'pick one point of a saved front, without solving anything')))
    .argument('<front>', 'a CSV or JSON file that front wrote')
    .option('--problem <file>', 'for a CSV file: its problem, which gives the objectives, the name and the bounds')
    .option('--minimize <names>', 'for a CSV file: the objectives that are minimised, as mass,cost', names)
    .option('--maximize <names>', 'for a CSV file: the objectives that are maximised', names)
    .option('--out <file>', 'write the point as JSON, which --start reads')
    .option('--report <file>', 'write a self-contained HTML report, with the point marked')
    .action(async (file, options) => (await import('./commands/choose.js')).chooseCommand(file, options))

  withStepOptions(command('compare', 'solve one problem on every installed backend'))
    .argument('[file]', `${FILE}; without one, an instance from the paper`)
    .option('--type <type>', "without a file: the paper's type 1, 2 or 3 (default: 3)", paperType)
    .option('--seed <seed>', 'without a file: the seed of the instance (default: 1)', wholeNumber(0))
    .action(async (file, options) => (await import('./commands/compare.js')).compareCommand(file, options))

  withParameters(command('check', 'say how each function will be modelled, and test that the model holds'))
    .argument('<file>', FILE)
    .action(async (file, options) => (await import('./commands/check.js')).checkCommand(file, options))

  withWorkerOptions(
    withParameters(withBackend(program.command('worker').description("serve a queue's runs of one problem"))),
  )
    .argument('<file>', FILE)
    .action(async (file, options) => (await import('../simulator/worker-command.js')).workerCommand(file, options))

  withBackend(command('paper', "print the method's three test tables"))
    .option('--type <type>', 'only type 1, 2 or 3', paperType)
    .option('--seed <seed>', 'the seed of the instances (default: 1)', wholeNumber(0))
    .option('--shifted', 'Type 1 with the origin cut off, so that the starts end at different points')
    .action(async (options) => (await import('./commands/paper.js')).paperCommand(options))
  return program
}

function withBackend(command: Command): Command {
  return command.option('--backend <name>', 'native (the default), osqp, quadprog or highs')
}

function withParameters(command: Command): Command {
  return command.option('--set <name=value>', 'give a parameter another value; repeat it for more', assignment)
}

function withRunOptions(command: Command): Command {
  return withParameters(command)
    .option('--start <file>', 'a JSON start in the shape of x, or an earlier result')
    .option(
      '--tolerance <number>',
      'how nearly the conditions for an optimum must hold (default: 1e-6)',
      positiveNumber,
    )
    .option('--max-seconds <number>', 'stop after this long, with what has been found', positiveNumber)
    .option('--max-evaluations <count>', 'stop after this many evaluations', wholeNumber(1))
    .option('--report <file>', 'write a self-contained HTML report')
}

function withSearchOptions(command: Command): Command {
  return withSimulatorOptions(command)
    .option('--seed <seed>', 'the seed of the search (default: 1)', wholeNumber(0))
    .option('--workers <count>', 'threads or simulator calls at once (default: 1)', wholeNumber(1))
}

function withStepOptions(command: Command): Command {
  return withRunOptions(command)
    .option('--plain', 'Algorithm 1 exactly as published')
    .option('--max-iterations <count>', 'stop after this many steps', wholeNumber(0))
    .option('--max-nodes <count>', 'with discrete variables: the most continuous problems to solve', wholeNumber(0))
    .option('--goals <list>', 'values to aim for, as 0.01,0.08 or risk=0.01,return=0.08', perObjective)
    .option('--leeway <list>', 'how much each objective may give way from its goal; 0 makes it a limit', perObjective)
    .addOption(otherName('--weights <list>', 'leeway'))
    .option('--trace', 'show every step')
}

function withPreferences(command: Command): Command {
  return command
    .option('--limits <list>', 'choose a point: the worst acceptable values, as risk=0.02', perObjective)
    .option('--priorities <list>', 'choose a point: how much each objective matters, as risk=2,return=1', perObjective)
    .addOption(otherName('--weights <list>', 'priorities'))
}

function otherName(flags: string, name: string): Option {
  return new Option(flags, `another name for --${name}`).argParser(perObjective).conflicts(name)
}
