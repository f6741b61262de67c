// Shows the page that the address names.
import { ask } from "./api.js";
import { el, showNotice } from "./dom.js";
import { homePage } from "./home_page.js";
import { morningView } from "./morning.js";
import { resultsPage } from "./results_page.js";
import { testPage } from "./test_page.js";

async function route() {
    /** @type {import("./api.js").Info} */
    const info = await ask("info");
    const path = location.pathname;
    const query = new URLSearchParams(location.search);
    const id = /^\/tests\/(\w+)$/.exec(path)?.[1];
    document.getElementById("navigation")?.toggleAttribute("hidden", !info.results);
    document.getElementById("look-up")?.toggleAttribute("hidden", info.public);
    const here = path === "/" && location.search ? "/?domain=" : path;
    for (const link of document.querySelectorAll("nav a"))
        if (link.getAttribute("href") === here) link.ariaCurrent = "page";
    if (here === "/" && info.results)
        return homePage(info, query, morningView(await ask("results/morning"), !info.public));
    if (path === "/") return homePage(info, query);
    if (id) return testPage(info, id, query);
    if (path === "/results" && info.results && !info.public) return resultsPage(info, query);
    showNotice("There is no such page", el("a", { href: "/?domain=" }, "Test a domain"));
}

route().catch((error) =>
    showNotice(
        "This page cannot be shown",
        el("p", "", error.message),
        el("a", { href: location.href }, "Try again"),
    ),
);
