// Takes a checkout from any state to a runnable `bin/waybill.js`.
import { bundle } from "./bundle.js";
import { install } from "./install.js";

install();
await bundle();
