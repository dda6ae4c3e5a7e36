// node schema.js SCHEMA FILE...
// Prints the files that do not fit the schema. The published schema leaves room for new keys;
// here it is closed, so that a key which it does not describe is found.

import { readFileSync } from "node:fs";
import { Ajv2020 } from "ajv/dist/2020.js";

const [schemaFile, ...files] = process.argv.slice(2);
const schema = JSON.parse(readFileSync(schemaFile, "utf8"), (_, value) =>
  value?.type === "object" ? { ...value, additionalProperties: false } : value,
);
const fits = new Ajv2020({ strict: true, allowUnionTypes: true }).compile(schema);
console.log(JSON.stringify(files.filter((file) => !fits(JSON.parse(readFileSync(file, "utf8"))))));
