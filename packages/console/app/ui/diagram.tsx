import { type ComponentChild, h, type VNode } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";

const ELEMENTS = new Set(["svg", "g", "rect", "text", "title", "path", "polygon"]);
/** A wide drawing shrinks this far to fit, and then scrolls. */
const LEAST_SCALE = 0.66;
/** The drawing's own caption, which a page has no need of. */
const CAPTION = { alone: 36, withSubcaption: 52 };

interface DiagramProps {
  svg: string;
  selected?: string;
  onSelect?(step: string): void;
}

/** The server's drawing, rebuilt as components, so that an update keeps the focus and the scroll position. */
export function Diagram({ svg, selected, onSelect }: DiagramProps): VNode {
  const root = useMemo(() => new DOMParser().parseFromString(svg, "image/svg+xml").documentElement, [svg]);
  const frame = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const box = frame.current;
    if (box) box.scrollLeft = (box.scrollWidth - box.clientWidth) / 2;
  }, []);

  function rebuild(node: Node): ComponentChild {
    if (!(node instanceof Element)) return node.textContent;
    if (!ELEMENTS.has(node.localName) || node.matches(".caption, .subcaption, .background")) return null;
    const attributes = [...node.attributes].filter(({ name }) => !/^(on|style|xmlns)|href/i.test(name));
    const step = node.getAttribute("data-step");
    const props = Object.fromEntries(attributes.map(({ name, value }) => [name, value]));
    const control = step &&
      onSelect && {
        role: "button",
        tabindex: 0,
        "aria-pressed": step === selected,
        onClick: () => onSelect(step),
        onKeyDown(event: KeyboardEvent) {
          if (event.key !== "Enter" && event.key !== " ") return;
          event.preventDefault();
          onSelect(step);
        },
      };
    return h(node.localName, { ...props, ...control }, ...[...node.childNodes].map(rebuild));
  }

  const width = Number(root.getAttribute("width"));
  const top = root.querySelector(".subcaption") ? CAPTION.withSubcaption : CAPTION.alone;
  const height = Number(root.getAttribute("height")) - top;
  const style = { maxWidth: `${width}px`, minWidth: `${width * LEAST_SCALE}px` };
  return (
    <div class="drawing" ref={frame}>
      <svg
        class="diagram"
        viewBox={`0 ${top} ${width} ${height}`}
        style={style}
        aria-label="The steps, as a graph"
      >
        {[...root.children].filter(({ localName }) => localName !== "title").map(rebuild)}
      </svg>
    </div>
  );
}
