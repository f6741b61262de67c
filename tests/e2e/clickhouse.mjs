// Runs the JSON list of statements on standard input in ClickHouse, and prints the rows of each.
import { readFileSync } from "node:fs";
import { Session } from "chdb";

const session = new Session("clickhouse-data");
const answers = JSON.parse(readFileSync(0, "utf8")).map((statement) =>
    session.query(statement, "JSONCompactEachRow").split("\n").filter(Boolean).map((row) => JSON.parse(row)));
session.close();
console.log(JSON.stringify(answers));
