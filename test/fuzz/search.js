// The property, as fast-check sees it: for any program, the judge finds no fault.
const fc = require('fast-check');
const { writeProgram } = require('./generate/program');
const { writeProject } = require('./generate/project/project');
const { shapeOf, smaller, tidy } = require('./shrink');

/** Programs are written with their scopes in mind, and shrunk by their syntax: neither fits `fc.letrec`. */
class Programs extends fc.Arbitrary {
  constructor(write) {
    super();
    this.write = write;
  }

  generate(random) {
    return new fc.Value(this.write(random), undefined);
  }

  canShrinkWithoutContext(value) {
    return typeof value === 'string';
  }

  shrink(source, last) {
    return new fc.Stream(smaller(source, last)).map((next) => new fc.Value(next.source, next.edit));
  }
}

const programs = new Programs(writeProgram);
const KINDS = { single: programs, project: new Programs(writeProject) };

/** Each program has a seed of its own, so that any one can be made again alone. Two seeds in three are projects. */
function programOf(seed, kind = seed % 3 === 0 ? 'single' : 'project') {
  return fc.sample(KINDS[kind], { seed, numRuns: 1 })[0];
}

/** Shrinks a program, keeping to its kind of failure. Gives the judge's verdict on the result, with `source`. */
function shrinkFailure(judge, source, { failure }) {
  const thorough = !/^(behaviour|refused|silent|internal-error|build fails)/.test(failure);
  const verdictOn = (candidate) => judge.judge(candidate, { thorough });
  const holds = (candidate) => verdictOn(candidate).failure !== failure;
  const shrinkFrom = (start) =>
    fc.check(fc.property(programs, holds), { examples: [[start]], numRuns: 1 }).counterexample?.[0] ?? start;

  const small = shrinkFrom(source);
  const smallest = holds(tidy(small)) ? small : tidy(small);
  return { failure, ...verdictOn(smallest), source: smallest, shape: `${failure} ${shapeOf(smallest)}` };
}

module.exports = { programOf, shrinkFailure };
