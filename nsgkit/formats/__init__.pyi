from .names import FORMATS as FORMATS
from .reading import read_graph as read_graph
from .reading import read_graphs as read_graphs
from .writing import graph_format_for as graph_format_for
from .writing import write_graph as write_graph
