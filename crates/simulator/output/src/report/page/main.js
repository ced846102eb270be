// Fills in the page. Each import is one line, which is dropped when the modules are put together.

import { showAnswer } from "./answer.js";
import { showCharts } from "./charts.js";
import { showDensity } from "./density.js";
import { showReplay } from "./replay.js";

showAnswer();
showReplay();
showDensity();
showCharts();
addEventListener("resize", showCharts);
