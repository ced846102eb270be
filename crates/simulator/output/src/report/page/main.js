// Fills in the page. Each import is one line, which is dropped when the modules are put together.

import { showAnswer } from "./answer.js";
import { showBuilding } from "./building.js";
import { showCharts } from "./charts.js";
import { showDensity } from "./density.js";
import { showReplay } from "./replay.js";

showAnswer();
showBuilding();
showReplay();
showDensity();
showCharts();
addEventListener("resize", showCharts);
