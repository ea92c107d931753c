import type { VNode } from "preact";

const PATHS = {
  overview: "M2.5 13.5v-5M6.2 13.5v-11M9.8 13.5v-7M13.5 13.5v-9",
  executions: "M4.5 2.8v10.4l8.5-5.2z",
  tasks: "M2 9l2-6h8l2 6v4H2zM2 9h3.5l1 1.8h3l1-1.8H14",
  workflows: "M5.5 2h5v3.5h-5zM1.5 10.5h5V14h-5zM9.5 10.5h5V14h-5zM8 5.5V8M4 10.5V8h8v2.5",
  schedules: "M8 2a6 6 0 100 12A6 6 0 008 2M8 4.8V8l2.2 1.4",
  workers: "M2 2.5h12V7H2zM2 9h12v4.5H2zM4.5 4.8h.1M4.5 11.2h.1",
  runs: "M1.5 8h3l2-5 3 10 2-5h3",
  actions: "M9 1.5L3 9h4.5L7 14.5 13 7H8.5z",
  subscriptions: "M3 8a5 5 0 015 5M3 3a10 10 0 0110 10M3.3 12.7h.1",
  deliveries: "M14 2L2 6.5l5 2.5 2.5 5zM14 2L7 9",
  warning: "M8 2L1.5 13.5h13zM8 6.5v3M8 11.5v.1",
  search: "M7 2.5a4.5 4.5 0 100 9 4.5 4.5 0 000-9M10.5 10.5L14 14",
  copy: "M5.5 5.5H14V14H5.5zM10.5 3V2H2v8.5h1",
  theme: "M13.5 9.5A6 6 0 016.5 2.5a6 6 0 107 7",
  menu: "M2 4h12M2 8h12M2 12h12",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
