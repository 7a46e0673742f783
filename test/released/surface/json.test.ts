import { itEach } from "../folder";
import { assertKeeps, released } from "./describe";
import { shapesOf } from "./json-cases";

describe("the released JSON keeps each key, with its type", () => {
  const shapes = released("json.json");
  itEach(Object.keys(shapes), shapesOf, (script, actual) => assertKeeps(actual, shapes[script]));
});
