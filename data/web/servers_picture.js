// The picture of the parent, the name servers and their addresses.
import { isFault, picture } from "./tree.js";

/** @import {Finding, Server, Verdict} from "./api.js" */
/** @import {Box} from "./tree.js" */

/**
 * @param {Finding[]} faults
 * @param {string} name
 * @param {string | null} address null for the name itself
 */
function faultsOf(faults, name, address) {
    return faults.filter(({ servers }) =>
        servers.some((server) => server.name === name && server.address === address));
}

/**
 * The faults whose arguments list the item as being on one side of the delegation only.
 * @param {Finding[]} faults
 * @param {string[]} keys
 * @param {string} item
 */
function oneSided(faults, keys, item) {
    return faults.filter(({ testcase, args }) =>
        ["CONSISTENCY05", "DELEGATION07"].includes(testcase) &&
        keys.filter((key) => [args[key]].flat().includes(item)).length === 1);
}

/**
 * @param {{parent?: boolean, child?: boolean}} server
 * @param {Server[]} all
 */
function sideNote({ parent, child }, all) {
    if (parent && child === false && all.some((other) => other.child)) return "Only at the parent";
    return child && parent === false && "Only in the zone itself";
}

/**
 * @param {Server} server
 * @param {Server[]} all
 * @param {Finding[]} faults
 * @returns {Box}
 */
function addressBox(server, all, faults) {
    const { name, address, answered, not_contacted: withheld, rtt_ms: rtt, asn } = server;
    if (!address) return { kind: "Address", title: "None found", absent: true };
    const speed = rtt ? `Answers in ${rtt} ms` : "Answers";
    const contact = answered != null && (answered ? speed : "No answer");
    const own = [...faultsOf(faults, name, address),
        ...oneSided(faults, ["parent_addresses", "zone_addresses"], `${name}/${address}`)];
    return {
        kind: address.includes(":") ? "IPv6" : "IPv4",
        title: address,
        notes: [
            [
                withheld ? `Not contacted: ${withheld}` : contact,
                asn != null && `AS${asn} ${server.as_org ?? ""}`,
                server.software,
            ].filter(Boolean).join(" · "),
            sideNote(server, all),
        ],
        faults: faults.filter((one) => own.includes(one)),
        tone: answered ? "pass" : "",
    };
}

/**
 * @param {string} name
 * @param {Server[]} all
 * @param {Finding[]} faults
 * @returns {Box}
 */
function nameBox(name, all, faults) {
    const servers = all.filter((server) => server.name === name);
    const sides = {
        parent: servers.some((one) => one.parent),
        child: servers.some((one) => one.child),
    };
    const own = [...faultsOf(faults, name, null), ...oneSided(faults, ["extra"], name)];
    return {
        kind: "Name server",
        title: name,
        notes: [sideNote(sides, all)],
        faults: faults.filter((one) => own.includes(one)),
        children: servers.map((server) => addressBox(server, all, faults)),
    };
}

/**
 * @param {Verdict} verdict
 * @returns {Box}
 */
function parentBox({ record, findings }) {
    if (record.parent_source === "given")
        return { kind: "Parent", title: "Not asked", notes: ["These servers were given"] };
    const found = findings.find((one) => one.tag === "B01_PARENT_FOUND")?.args.domain;
    const above = found === "." ? "The root" : String(found ?? "The parent zone");
    return {
        kind: "Parent",
        title: record.domain === "." ? "Root hints" : above,
        notes: [`Delegates ${record.domain}`],
        faults: findings.filter((one) =>
            isFault(one) && (one.testcase === "BASIC01" || /_DEL$|^REFERRAL_/.test(one.tag))),
    };
}

/** @param {Verdict} verdict */
export function serversPicture(verdict) {
    const all = verdict.record.nameservers ?? [];
    const faults = verdict.findings.filter(isFault);
    const names = [...new Set(all.map((server) => server.name))];
    return all.length > 0 && picture("servers", "Name servers",
        "The parent sends each visitor to one of these servers, so all of them must work.",
        [{ ...parentBox(verdict), children: names.map((name) => nameBox(name, all, faults)) }]);
}
