// The page's script starts here. Users' text only ever becomes text nodes.
import { setUpLists } from "./lists.js";
import { setUpMap } from "./map.js";

setUpLists();
if (document.getElementById("map")) setUpMap();
