import { jsonDifference } from '../json/difference.ts';
import { type JsonObject, member, show } from '../json/values.ts';
import type { Clock } from '../runtime/clock.ts';
import type { Options } from '../runtime/options.ts';
import { Random } from '../runtime/random.ts';
import { Denied, Refused, Unreadable, Untested } from '../verdicts/outcomes.ts';
import type { Answers } from './answers.ts';
import type { Choices, Sources } from './kind.ts';
import type { ReferenceData } from './references.ts';
import type { Resource } from './resource.ts';

/** A way to ask that a resource has been seen to serve. */
interface Form {
  choices: Choices;
  /** How many of the kind's fuller requests for these choices are passed over, for a server that refuses them. */
  cuts: number;
  /** Set if it was the operator's policy that made us send less. */
  denied?: Denied;
}

interface Candidate extends Form {
  input: JsonObject;
}

type RefusedCandidate = Candidate & { error: Refused | Denied };

const MOST_CHOICES = 12;
/** So many of them are also tried with smaller requests. */
const MOST_CUT_DOWN = 4;

const groupOf = ({ choices }: Form): string => choices.group ?? JSON.stringify(choices);

/** Finds a valid request that each resource serves, among those that its kind makes. */
export class Samples {
  private readonly forms = new Map<Resource, Promise<Form>>();

  constructor(
    private readonly answers: Answers,
    private readonly options: Options,
    private readonly clock: Clock,
  ) {}

  /** The first form that the resource has been seen to serve. If it serves none, the check is blocked. */
  form(resource: Resource, data: ReferenceData): Promise<Form> {
    const form = this.forms.get(resource) ?? this.findForm(resource, data);
    this.forms.set(resource, form);
    return form;
  }

  /** A request like one that the resource has served. It is the same each time, while the maps stay the same. */
  async input(resource: Resource, data: ReferenceData, changes?: Choices): Promise<JsonObject> {
    const { choices, cuts } = await this.form(resource, data);
    const requests = await resource.kind.requests(resource, this.sources(resource, data), { ...choices, ...changes });
    return requests[cuts] ?? (requests.at(-1) as JsonObject);
  }

  private sources({ id }: Resource, data: ReferenceData): Sources {
    const given = member(this.options.inputs, id) as JsonObject | undefined;
    return { answers: this.answers, data, given, random: new Random(this.options.seed, `sample ${id}`) };
  }

  private async *candidates(resource: Resource, data: ReferenceData): AsyncGenerator<Candidate> {
    const { kind } = resource;
    const smaller: Candidate[][] = [];
    for (const choices of (await kind.choices(resource, this.sources(resource, data))).slice(0, MOST_CHOICES)) {
      const requests = await kind.requests(resource, this.sources(resource, data), choices);
      const all = requests.map((input, cuts) => ({ choices, cuts, input }));
      yield* all.slice(0, 1);
      smaller.push(all.slice(1));
    }
    yield* smaller.slice(0, MOST_CUT_DOWN).flat();
  }

  private async findForm(resource: Resource, data: ReferenceData): Promise<Form> {
    const refusals: RefusedCandidate[] = [];
    for await (const candidate of this.candidates(resource, data)) {
      if (refusals.some(({ input }) => !jsonDifference(input, candidate.input))) continue;
      const error = await this.refusalOf(resource, candidate.input);
      if (!error) return this.adopt(resource, candidate, refusals);
      refusals.push({ ...candidate, error });
    }
    const [first] = refusals;
    if (!first)
      throw new Untested(`We cannot make a request for ${resource.id}: give one under "inputs" in a --config file.`);
    if (first.error instanceof Denied) throw first.error;
    if (!resource.kind.unknown) throw this.answers.failRefusal(resource, first.error);
    if (this.sources(resource, data).given)
      this.clock.warn(`The input for ${show(resource.id)} under "inputs" is not used: ${first.error.message}.`);
    // Unless it is served this time, this throws the advice to give an input.
    await this.answers.need(resource, first.input);
    return first;
  }

  /** A request counts as served even if its answer cannot be read. */
  private async refusalOf(resource: Resource, input: JsonObject): Promise<Refused | Denied | undefined> {
    try {
      await this.answers.ask(resource, input);
    } catch (error) {
      if (error instanceof Refused || error instanceof Denied) return error;
      if (!(error instanceof Unreadable)) throw error;
    }
    return undefined;
  }

  /** Takes a served request for the usual one. If we had to ask for less, that is reported, and noted as a limit. */
  private adopt(resource: Resource, served: Candidate, refusals: RefusedCandidate[]): Form {
    const fuller = refusals.find((refusal) => groupOf(refusal) === groupOf(served));
    if (!fuller) return served;
    const { error, input } = fuller;
    const cause = error instanceof Denied ? error : this.answers.failRefusal(resource, error, input, served.input);
    if (served.cuts > 0) this.answers.limits.set(resource, { served: served.input, refused: input, cause });
    if (!(error instanceof Denied)) return served;
    this.clock.warn(`${error.message} We went on with smaller requests.`);
    return { ...served, denied: error };
  }
}
