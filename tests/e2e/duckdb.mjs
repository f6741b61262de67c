// Runs the JSON list of statements on standard input in DuckDB, and prints the rows of each.
import { readFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";

const instance = await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" });
const connection = await instance.connect();
const answers = [];
for (const statement of JSON.parse(readFileSync(0, "utf8"))) {
    answers.push((await connection.runAndReadAll(statement)).getRowsJson());
}
console.log(JSON.stringify(answers));
