import "./lib/random-uuid.ts";
import { render, type VNode } from "preact";
import { loadSession } from "./lib/api.ts";
import { useQuery } from "./lib/query.ts";
import { followLinks } from "./lib/router.ts";
import { KEY_ITEM, session } from "./lib/session.ts";
import { useStore } from "./lib/store.ts";
import { applyTheme, Shell } from "./shell.tsx";
import { SignIn } from "./sign-in.tsx";
import { Loaded } from "./ui/layout.tsx";
import { Toasts } from "./ui/toast.tsx";

function App(): VNode {
  const now = useStore(session);
  if (!now) return <Starting />;
  return (
    <>
      {now.caller ? <Shell key={JSON.stringify(now.caller)} {...now} caller={now.caller} /> : <SignIn />}
      <Toasts />
    </>
  );
}

function Starting(): VNode {
  return <Loaded query={useQuery(loadSession, [], { pollMs: 3000 })}>{() => null}</Loaded>;
}

// Signing in or out, or choosing a theme, holds for every tab.
addEventListener("storage", ({ key }) => (key === KEY_ITEM ? loadSession().catch(() => {}) : applyTheme()));
applyTheme();
followLinks();
render(<App />, document.body);
