"""Random questions in many layouts, as people and their tools write them, for every way into the reader.

Each maker takes a random generator and a folder for its files. It works the optimum out by itself, by enumeration
or with networkx.
"""

from . import containers, distances, graphs, marxan, places, roads, tables

MAKERS = {
    "known headings": tables.known,
    "unknown headings": tables.unknown,
    "tables with extras": tables.with_extras,
    "textbook tables": distances.textbook,
    "journeys": distances.journeys,
    "places": places.places,
    "graphs": graphs.graphs,
    "roads": roads.roads,
    "Marxan": marxan.project,
    "Cover": containers.cover,
    "Places": containers.places,
    "Graph": containers.graph,
    "Reserve": containers.reserve,
}
