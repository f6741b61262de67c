// The JSON API and its types.

/**
 * @typedef {{testcase: string, area: string, title: string, offered: boolean}} Testcase
 * @typedef {{ipv4: boolean, ipv6: boolean, results: boolean, public: boolean,
 *     testcases: Testcase[]}} Info
 * @typedef {{domain: string, nameservers?: string[], ds?: string[], ipv4?: boolean,
 *     ipv6?: boolean, tests?: string[], level?: string}} Order
 * @typedef {{testcase: string, tag: string, level: string, message: string, advice: string | null,
 *     args: Record<string, unknown>, servers: {name: string, address: string | null}[]}} Finding
 * @typedef {{name: string, address: string | null, parent?: boolean, child?: boolean,
 *     answered?: boolean | null, not_contacted?: string | null, rtt_ms?: number | null,
 *     asn?: number | null, as_org?: string | null, software?: string | null}} Server
 * @typedef {{keytag: number, algorithm: number, algorithm_name?: string | null}} Link
 * @typedef {Link & {sep: boolean}} Key
 * @typedef {Link & {covers: string, inception: string, expiration: string,
 *     in_force: boolean}} Signature
 * @typedef {{ds: (Link & {digest_type: number})[], keys: Key[], signatures: Signature[],
 *     truncated: boolean}} Chain
 * @typedef {{ds?: boolean | null, keys?: Key[] | null, signature_expiry?: string | null}} Facts
 * @typedef {{domain: string, outcome: string, reason?: string | null, score?: number | null,
 *     grade?: string | null, time?: string, tests?: string[] | null, parent_source?: string,
 *     nameservers?: Server[], facts?: Facts, registrar?: string | null, operator?: string | null,
 *     carried?: string[] | null, whole_plan?: string | null,
 *     skipped?: {testcase: string, reason: string}[]}} DomainRecord
 * @typedef {{kind: string, harm: string, who: string, title: string, effect: string | null,
 *     repair: string | null, age_days: number, since?: string, servers?: string[], tags?: string[],
 *     ds?: string[], names?: string[], expires?: string, advice?: string}} Problem
 * @typedef {{domain: string, unicode: string, findings: Finding[], record: DomainRecord,
 *     headline: string | null, provider: string | null, problems: Problem[] | null,
 *     chain?: Chain | null, request?: Order}} Verdict
 * @typedef {Omit<Verdict, "record"> & {id: string, state: string, request: Order,
 *     progress: {done: number, total: number, queries: number},
 *     record: DomainRecord | null}} Test
 */

/** A refusal by the server, or with the code "unreachable" its silence. */
export class Refusal extends Error {
    /** @param {{code: string, message: string, field?: string | null}} error */
    constructor({ code, message, field }) {
        super(message);
        this.code = code;
        this.field = field;
    }
}

/**
 * Asks with GET, or with POST where there is a body.
 * @template T
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<T>}
 */
export async function ask(path, body) {
    const headers = { "Content-Type": "application/json" };
    const post = body && { method: "POST", headers, body: JSON.stringify(body) };
    const reply = await fetch(`/api/v1/${path}`, post).catch(() => null);
    const answer = await reply?.json().catch(() => null);
    if (reply?.ok && answer) return answer;
    const message = reply
        ? `The server did not take the request (status ${reply.status}).`
        : "The server cannot be reached. Check your connection, and try again.";
    throw new Refusal(answer?.error ?? { code: "unreachable", message });
}

/**
 * The order as the query of a link, which still works when the test itself is forgotten.
 * @param {Order} order
 */
export function queryOf(order) {
    const query = new URLSearchParams({ domain: order.domain });
    for (const server of order.nameservers ?? []) query.append("ns", server);
    for (const ds of order.ds ?? []) query.append("ds", ds);
    for (const test of order.tests ?? []) query.append("test", test);
    if (order.ipv4 === false) query.set("ipv4", "off");
    if (order.ipv6 === false) query.set("ipv6", "off");
    return query;
}

/**
 * @param {URLSearchParams} query
 * @returns {Order}
 */
export function orderOf(query) {
    return {
        domain: query.get("domain") ?? "",
        nameservers: query.getAll("ns"),
        ds: query.getAll("ds"),
        tests: query.getAll("test"),
        ipv4: query.get("ipv4") === "off" ? false : undefined,
        ipv6: query.get("ipv6") === "off" ? false : undefined,
    };
}

/**
 * Starts a test, and goes to its page.
 * @param {Order} order
 */
export async function startTest(order) {
    /** @type {Test} */
    const test = await ask("tests", { ...order, level: "INFO" });
    location.assign(`/tests/${test.id}?${queryOf({ ...order, domain: test.domain })}`);
}
