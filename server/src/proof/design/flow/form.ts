// A word as a sum of other words, so that what they have in common cancels, as in y − (y >> 3).
import { type Interval, plus, point, scaled } from "../../../datapath/interval";

/** An integer of each design. Terms with one name are the same integers. */
interface Atom {
  exact: Interval;
  approximate: Interval;
  error: Interval;
}

export type AtomName = number | string;

/** (constant + Σ factor · atom) / 2^shift, which is an integer in both designs. */
export interface Form {
  terms: Map<AtomName, { factor: bigint; atom: Atom }>;
  constant: bigint;
  shift: bigint;
}

export function atomForm(name: AtomName, { exact, approximate, error }: Atom): Form {
  if (exact.low === exact.high && error.low === 0n && error.high === 0n)
    return { terms: new Map(), constant: exact.low, shift: 0n };
  const atom = { exact, approximate, error };
  return { terms: new Map([[name, { factor: 1n, atom }]]), constant: 0n, shift: 0n };
}

export function shiftedForm(form: Form, amount: bigint): Form {
  return { ...form, constant: form.constant + (amount << form.shift) };
}

/** The sum of forms with integer factors. `cancels` says whether any two had a term in common. */
export function sumOfForms(parts: [Form, bigint][]): { form: Form; cancels: boolean } {
  const shift = parts.reduce((most, [form]) => (form.shift > most ? form.shift : most), 0n);
  const sum: Form = { terms: new Map(), constant: 0n, shift };
  let cancels = false;
  for (const [form, given] of parts) {
    const scale = given << (shift - form.shift);
    sum.constant += form.constant * scale;
    for (const [name, { factor, atom }] of form.terms) {
      const before = sum.terms.get(name);
      cancels ||= before !== undefined;
      sum.terms.set(name, { factor: factor * scale + (before?.factor ?? 0n), atom });
    }
  }
  return { form: sum, cancels };
}

/** With another form for each atom that is given one. */
export function substituted(
  { terms, constant, shift }: Form,
  formOf: (name: AtomName) => Form | undefined,
): Form {
  const { form } = sumOfForms([
    [{ terms: new Map(), constant, shift: 0n }, 1n],
    ...[...terms].map(([name, { factor, atom }]): [Form, bigint] => [
      (factor === 0n ? undefined : formOf(name)) ?? atomForm(name, atom),
      factor,
    ]),
  ]);
  return { ...form, shift: form.shift + shift };
}

export function boundsOfForm({ terms, constant, shift }: Form): Atom {
  const side = (name: keyof Atom, start: bigint): Interval => {
    let sum = point(start);
    for (const { factor, atom } of terms.values()) sum = plus(sum, scaled(atom[name], factor));
    return { low: -(-sum.low >> shift), high: sum.high >> shift };
  };
  return {
    exact: side("exact", constant),
    approximate: side("approximate", constant),
    error: side("error", 0n),
  };
}
