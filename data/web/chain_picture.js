// The picture of the chain of trust: DS records, keys and signatures.
import { day } from "./dom.js";
import { isFault, picture } from "./tree.js";

/** @import {Chain, Facts, Finding, Key, Link, Signature, Verdict} from "./api.js" */
/** @import {Box} from "./tree.js" */
/** @typedef {{chain: Chain, faults: Finding[], clean: string, drawn: Set<Link>}} Drawing */

// The part that a tag is about; the first that matches counts. Others are not about the chain.
/** @type {[RegExp, string][]} */
const PARTS = [
    [/^DS01_|^DS02_NO_(DNSKEY_FOR|MATCH_DS|VALID_DNSKEY)|^DS(07|11)_.*DS(_|$)/, "ds"],
    [/^DS12_ALGO_WITHOUT_DNSKEY/, "ds"],
    [/^DS02_RRSIG|^DS08_(DNSKEY_)?RRSIG/, "DNSKEY"],
    [/^DS09_(SOA_)?RRSIG/, "SOA"],
    [/^(RRSIG_EXPIRED|REMAINING_|DURATION_)/, "signature"],
    [/^DS(02|05_ALGO|08|09|12|13)|^DNSKEY_/, "key"],
];

/** @type {Record<number, string>} */
const DIGESTS = { 1: "SHA-1", 2: "SHA-256", 3: "GOST", 4: "SHA-384" };

/** @param {Finding} finding */
function partOf({ tag, args }) {
    const part = PARTS.find(([pattern]) => pattern.test(tag))?.[1];
    return part === "signature" ? String(args.types) : part;
}

/**
 * A fault that names no key or algorithm is about all of them.
 * @param {Finding[]} faults
 * @param {string} part
 * @param {Link} [link]
 */
function faultsOf(faults, part, link) {
    return faults.filter((fault) => partOf(fault) === part && (!link || (
        (fault.args.keytag ?? link.keytag) === link.keytag &&
        (fault.args.algo_num ?? link.algorithm) === link.algorithm)));
}

/** @param {Link} link */
const algorithmOf = (link) => link.algorithm_name ?? `Algorithm ${link.algorithm}`;

/** @param {Link} link */
const sameKeyAs = (link) => (/** @type {Link} */ other) =>
    other.keytag === link.keytag && other.algorithm === link.algorithm;

/**
 * @param {Drawing} drawing
 * @param {Signature} signature
 * @returns {Box}
 */
function signatureBox(drawing, signature) {
    const { covers, inception, expiration, in_force: inForce } = signature;
    // A signature over the key set vouches for the keys that have no DS of their own.
    const vouched = covers === "DNSKEY" ? drawing.chain.keys.filter((key) =>
        !drawing.drawn.has(key)) : [];
    const hasKey = drawing.chain.keys.some(sameKeyAs(signature));
    vouched.forEach((key) => drawing.drawn.add(key));
    return {
        kind: "Signature",
        title: covers === "DNSKEY" ? "On the key set" : `On ${covers}`,
        notes: inForce ? [`Until ${day(expiration)}`]
            : ["Not in force", `${day(inception)} to ${day(expiration)}`],
        faults: faultsOf(drawing.faults, covers, signature),
        tone: inForce ? (hasKey ? drawing.clean : "") : "fail",
        children: vouched.map((key) => keyBox(drawing, key)),
    };
}

/**
 * @param {Drawing} drawing
 * @param {Link} link a key, or what points to one
 * @returns {Box}
 */
function keyBox(drawing, link) {
    const key = drawing.chain.keys.find(sameKeyAs(link));
    const signatures = drawing.chain.signatures.filter(sameKeyAs(link));
    // That no key signs the key set is laid at the keys whose job it is, and so for the SOA.
    const isEntry = (/** @type {Key} */ one) => one.sep || drawing.chain.ds.some(sameKeyAs(one));
    const hasRoles = new Set(drawing.chain.keys.map(isEntry)).size > 1;
    const othersJob = key && isEntry(key) ? /^DS09/ : /^DS0[28]/;
    return {
        kind: key?.sep ? "Key-signing key" : "Key",
        title: `Key ${link.keytag}`,
        notes: [algorithmOf(link), !key && "Not found in the zone"],
        absent: !key,
        faults: faultsOf(drawing.faults, "key", link).filter((fault) =>
            "keytag" in fault.args || (key && !(hasRoles && othersJob.test(fault.tag)))),
        tone: key ? drawing.clean : "",
        children: signatures.map((signature) => signatureBox(drawing, signature)),
    };
}

/**
 * @template {Link} T
 * @param {T[]} links
 */
function oneForEachKey(links) {
    return links.filter((link, i) => links.findIndex(sameKeyAs(link)) === i);
}

/**
 * @param {Drawing} drawing
 * @param {Link} link
 * @returns {Box}
 */
function dsBox(drawing, link) {
    const digests = drawing.chain.ds.filter(sameKeyAs(link))
        .map(({ digest_type: type }) => DIGESTS[type] ?? `Digest type ${type}`);
    return {
        kind: "DS record",
        title: `For key ${link.keytag}`,
        notes: [digests.join(", ")],
        faults: faultsOf(drawing.faults, "ds", link),
        tone: drawing.clean,
        children: [keyBox(drawing, link)],
    };
}

/**
 * Draws from each DS record, and then whatever no DS record leads to.
 * @param {Drawing} drawing
 * @returns {Box[]}
 */
function fullChain(drawing) {
    const { chain, faults, drawn } = drawing;
    const signsKeys = (/** @type {Key} */ key) => chain.signatures
        .some((signature) => signature.covers === "DNSKEY" && sameKeyAs(key)(signature));
    chain.keys.filter((key) => chain.ds.some(sameKeyAs(key))).forEach((key) => drawn.add(key));
    const roots = oneForEachKey(chain.ds).map((ds) => dsBox(drawing, ds));
    const loose = [];
    for (const key of [...chain.keys.filter(signsKeys), ...chain.keys]) {
        if (drawn.has(key)) continue;
        drawn.add(key);
        loose.push(keyBox(drawing, key));
    }
    for (const signature of oneForEachKey(chain.signatures))
        if (![...chain.keys, ...chain.ds].some(sameKeyAs(signature)))
            loose.push(keyBox(drawing, signature));
    if (loose.length)
        roots.push({ kind: "DS record", title: "None found", absent: true, children: loose,
            faults: chain.ds.length ? [] : faultsOf(faults, "ds") });
    return roots;
}

/**
 * A stored record has only the outline.
 * @param {Facts} facts
 * @param {Finding[]} faults
 * @returns {Box[]}
 */
function outline({ ds, keys, signature_expiry: expiry }, faults) {
    if (!ds && !keys?.length) return [];
    const signatures = {
        kind: "Signatures", title: expiry ? `First expiry ${day(expiry)}` : "None seen",
        absent: !expiry,
        faults: faults.filter((one) => !["ds", "key", undefined].includes(partOf(one))),
    };
    return [{
        kind: "DS record", title: ds ? "At the parent" : "None found", absent: !ds,
        faults: faultsOf(faults, "ds"),
        children: [{
            kind: "Keys", title: keys?.map((key) => key.keytag).join(", ") || "None found",
            absent: !keys?.length, faults: faultsOf(faults, "key"), children: [signatures],
        }],
    }];
}

/** @param {Verdict} verdict */
export function chainPicture({ record, findings, chain }) {
    const faults = findings.filter(isFault);
    // A part is shown as sound only where the whole plan has judged it.
    const unverified = findings.some((one) => one.tag.includes("ALGO_NOT_SUPPORTED"));
    const gated = record.skipped?.some((one) => one.testcase === "DNSSEC08") && chain?.keys.length;
    const clean = record.tests || record.outcome === "unknown" || unverified || gated ? "" : "pass";
    const roots = chain ? fullChain({ chain, faults, clean, drawn: new Set() })
        : outline(record.facts ?? {}, faults);
    return roots.length > 0 && picture("chain", "DNSSEC chain of trust",
        "A resolver follows this chain from the parent’s DS record to the zone’s data." +
        (chain?.truncated ? " There are more records than are shown." : ""), roots);
}
