"""Every column of a table gets a role, and the notes say which."""

import re
import shlex

import pytest

import ftb_opt as ftb
from ftb_opt.cli import main

LINKS = "1,2,4\n2,3,5\n3,4,3\n4,1,6\n1,3,9\n2,4,8\n"
TEAM = "W1,10,x,\nW2,11,x,\nW3,12,x,x\nW4,30,,x\nW5,40,,x\nW6,13,x,\nW7,50,x,x\n"


def cost(instance, k=1):
    failures = {"safe": instance.safe, "scenarios": instance.scenarios}
    return ftb.solve(instance.matroid, k, weights=instance.weights, **failures).cost


def roles(instance):
    (note,) = [note for note in instance.notes if note.startswith(("columns: ", "rows: "))]
    return note


@pytest.mark.parametrize("header", [
    "from_node_id,to_node_id,length", "StartNode,EndNode,Cost EUR", "Node A,Node B,Distance (km)",
    "FROMNODE,TONODE,LEN", "fromNodeId,toNodeId,totalCost", "bus0,bus1,capital_cost", "F_BUS,T_BUS,length_km",
    "Origin Airport,Destination Airport,Price", "End A,End B,cost", "site_a,site_z,edge_weight", "node_i,node_j,dist",
    "init_node,term_node,length", "upstream,downstream,Pipe Length", "Source,Target ID,Weight",
    "from_gene,to_gene,cost",
])  # fmt: skip
def test_ends_and_weights_in_any_spelling(header, file):
    instance = ftb.read(file("links.csv", f"{header}\n{LINKS}"))
    assert cost(instance) == 18
    assert roles(instance) == "columns: ends {!r}, {!r}; weight {!r}".format(*header.split(","))


@pytest.mark.parametrize(("content", "options", "expected"), [
    ("from,to,cost,capacity,Is safe?\na,b,1,5,yes\n", {}, "weight 'cost'; safe 'Is safe?'; not used: 'capacity'"),
    ("from_id,from_name,to_id,to_name\n1,a,2,b\n", {}, "ends 'from_id', 'to_id'; names of the ends 'from_name', 'to_"),
    ("start_time,end_time,from,to\n1:00,2:00,a,b\n", {}, "ends 'from', 'to'; not used: 'start_time', 'end_time'"),
    ("device_a,port_a,device_b,port_b\ns,1,t,1\n", {"unweighted": True}, "ends 'device_a', 'device_b'; not used"),
    ("name,position,speed\ngps,1.5,0\nodo,0,1\n", {}, "coordinates 'position', 'speed'"),
    ("sensor,u,v,w\np,0.5,0.5,0\nq,0,1,2\n", {}, "coordinates 'u', 'v', 'w'"),
    ("Route,,Length\nFrom,To,km\na,b,1\n", {}, "ends 'From', 'To'; weight 'Length (km)'"),
    ("p,q,r,cost\nx,a,b,1\n", {"ends": ["q", "r"], "label": "p"}, "ends 'q', 'r'; label 'p'; weight 'cost'"),
    ("7,a,b,1\n8,b,c,2\n", {"ends": [2, 3], "weight": "4"}, "ends 2, 3; weight 4; not used: 1"),
    ("sensor_id,Cost EUR,a,b\n7,1,1,2\n9,1,2,2\n", {}, "label 'sensor_id'; weight 'Cost EUR'; coordinates 'a', 'b'"),
    ("id,bus_id,rack,a,b\np,4,R1,1,2\nq,4,R2,2,2\n", {}, "coordinates 'a', 'b'; not used: 'bus_id', 'rack'"),
    ("id,bus1,bus2,bus3\np,1,2,0\nq,0,2,1\n", {}, "coordinates 'bus1', 'bus2', 'bus3'"),
    ("id,bus1,bus2\np,1,-2\nq,0,2\n", {}, "coordinates 'bus1', 'bus2'"),
    ("id,car,bus\np,1.5,-2\nq,0,2\n", {}, "coordinates 'car', 'bus'"),
    ("id,cost_eur,a\np,1,2\nq,3,2\n", {"unweighted": True}, "coordinates 'a'; not used: 'cost_eur'"),
    ("id,bus,a\np,1,2\nq,3,2\n", {"coordinates": ["bus", "a"]}, "coordinates 'bus', 'a'"),
    ("name,a,b\np,1,2\np,3,2\n,1,1\n", {}, "columns: coordinates 'a', 'b'; not used: 'name'"),
    ("Site Name,Easting,Northing,h\np,1,2,7\nq,3,2,7\n", {"kind": "points"},
     "'Easting', 'Northing'; label 'Site Name'"),
    ("stop_lat,stop_lon,stop_id\n1,2,7\n3,2,8\n", {}, "coordinates 'stop_lon', 'stop_lat'; label 'stop_id'"),
    ("who,what,n\na,b,5\n", {"worker": "who", "post": "what"}, "worker 'who'; post 'what'; not used: 'n'"),
    ("who,p,q,r\na,1,0,1\nb,1,1,0\n", {"post": ["p", "q"]}, "worker 'who'; posts 'p', 'q'; not used: 'r'"),
    ("Name,Email,Age,p,q\na,a@b,33,x,\nb,,41,x,x\n", {}, "posts 'p', 'q'; not used: 'Email', 'Age'"),
    (",p,q,r\ncost,1,1,5\nrack,1,2,2\nx,1,1,0\n", {"kind": "columns", "ignore": ["rack", "r"]},
     "rows: weight 'cost'; coordinates 'x'; not used: 'rack'"),
])  # fmt: skip
def test_the_notes_give_each_role(content, options, expected, file):
    assert expected in roles(ftb.read(file("table.csv", content), **options))


@pytest.mark.parametrize(("content", "expected"), [
    ("id,rack,cost,a,b\nm1,1,1,1,0\nm2,2,2,0,1\nm3,5,3,1,1\nm4,3,9,1,2\n", 6),
    ("id,cost,repair cost,a,b\nm1,1,7,1,0\nm2,2,2,0,1\nm3,3,1,1,1\nm4,9,4,1,2\n", 6),
    ("a,b,length\n" + LINKS, 18),
    ("left,right,cost\n" + re.sub(r"(\d),(\d),", r"n\1,n\2,", LINKS), 18),
    ("0,3,4\n3,0,5\n4,5,0\n", 12),
    ("A,B,C\n0,3,4\n3,0,5\n4,5,0\n", 12),
    (",Start,A,End\nStart,0,3,4\nA,3,0,5\nEnd,4,5,0\n", 12),
    ("0,1,2\n0.0,3,4\n3,0.0,5\n4,5,0.0\n", 12),
    ("A,B,C\nA,0,3,4\nB,3,0,5\nC,4,5,0\n", 12),
    ("km,LON,MAN,YRK\nLondon,0,3,4\nManchester,3,0,5\nYork,4,5,0\n", 12),
    ("A,Quay 1,0,,\nB,Mill 2,3,0,\nC,Hill 3,4,5,0\n", 12),
    (",A,B,C,D\nA,-1,3,-1,1\nB,3,-1,5,-1\nC,-1,5,-1,3\nD,1,-1,3,-1\n", 12),
    ("Employee,Role,Lathe,Press,Wage\n" + re.sub(r"(W.),(..)(.*)", r"\1,hand\3,\2", TEAM), 52),
    ("A,0,3,4\nB,3,0,5\nC,4,5,0\n", 12),
    ("km,1,2,3\n1,-,3,4\n2,3,-,5\n3,4,5,-\n", 12),
    (",C,A,B\nA,4,0,3\nB,5,3,0\nC,0,4,5\n", 12),
    ("Employee,Wage,Lathe,Press,Full time\n" + TEAM.replace("\n", ",yes\n"), 52),
    ("from_country,to_country,from_gene,to_gene\np,p,a,b\np,q,b,c\nq,p,a,a\n", None),
])  # fmt: skip
def test_the_first_advice_of_a_refusal_gives_the_right_reading(content, expected, file, capsys):
    command = ["solve", str(file("table.csv", content)), "-k", "1"]
    assert main(command) == 2
    advice = re.search(r"pass (--.*?)(?:,| to use| if| or| for|\n)", capsys.readouterr().err)[1]
    assert main(command + shlex.split(advice)) != 2
    assert expected is None or f"cost {expected}," in capsys.readouterr().out


@pytest.mark.parametrize(("content", "options", "message"), [
    ("from,to,cost\na,b,4 km\nb,c,500 m\n", {}, "line 3.*'500 m' is not in 'km'"),
    ("from,to,cost\na,b,$4\nb,c,€5\n", {}, "line 3.*one unit"),
    ("from,to,cost\na,b,4\nb,c,5\nTotal,,10\n", {}, "line 4.*not the sum"),
    ("from,to,cost per km\na,b,4\n", {}, "--weight with one of 'cost per km'"),
    ("from,to,km,Price (€/m)\na,b,4,2\n", {}, "whole cost"),
    ("src_mac,dst_mac,src_port,dst_port\na,c,1,2\nb,c,2,2\n", {}, "two pairs of columns"),
    ("Name,Role,p,q\na,boss,3,2\nb,hand,0,4\n", {}, "does not say"),
    ("employee,position,skill\na,hand,p\na,hand,q\n", {}, "name one with --post"),
    (",4,9,6\n4,,5,8\n9,5,,3\n6,8,3,\n", {"kind": "graph"}, "--no-header"),
    ("id,a\np,0x1f\n", {}, "--field"),
    ("worker,p,q\na,✓,x\nb,✓,✓\n", {}, "line 2, column 'q'.*yes or no"),
    ("worker,p,q\na,x,trainee\nb,x,\n", {}, "line 2, column 'q'.*--ignore"),
    ("worker,p,q\na,x,x\nRequired,2,\n", {}, "line 3, column 'q'"),
    ("worker,role,p,q\na,boss,x,\nb,hand,x,x\n", {}, "--kind transversal"),
    ("worker,skill,qualified\na,p,yes\nb,p,soon\n", {}, "line 3, column 'qualified'"),
    ("employee,project,hours\na,p,3\nb,q,4\n", {}, "does not say what the table holds"),
    ("id,from_lat,from_lon,to_lat,to_lon\np,1.5,2,3,4\n", {}, "may be no coordinate"),
    ("9,a,b,4\n8,b,c,5\n", {"kind": "graph", "weight": "4"}, "--ends"),
    ("0,1,2,3\n4,0,5,6\n7,8,0,9\n1,2,3,0\n", {"kind": "graph"}, "other direction"),
    ("from,to\na,b\n", {"ends": ["from", "x"]}, "no column for --ends called 'x'; it has 'from', 'to'"),
    ("from,to\na,b\n", {"ends": ["from"]}, "two different columns"),
    ("from,to,n\na,b,x\n", {"label": "n", "ignore": "n"}, "both name 'n'"),
    ("from,to,n\na,b,x\n", {"kind": "graph", "post": "n"}, "--post applies only to"),
])  # fmt: skip
def test_what_cannot_be_read_safely_is_refused(content, options, message, file):
    with pytest.raises(ftb.InputError, match=message):
        ftb.read(file("table.csv", content), **options)


@pytest.mark.parametrize("content", [
    "Survey,2024\nRegion,North,East\nfrom,to,cost\n" + LINKS,
    "Ends,,Survey\nNode A,Node B,Distance\n,,[km]\n" + LINKS,
    "from,to,cost\n-,-,EUR\n" + LINKS + "Grand total:,,35\n",
    "from,to,cost\n" + LINKS + ",,35\n",
    "from,to,cost,Remarks\n,,km,seen\n" + LINKS.replace("\n", ",seen\n") + "Total,,35,seen\n",
    "from,to,cost\n,,-\n" + LINKS.replace("4,1,6", "Subtotal,North,12\n4,1,6"),
    "from,to,cost\n" + LINKS.replace("4,1,6", "from,to,cost\n4,1,6"),
    "from,to,cost\n" + LINKS.replace("\n", " km\n") + "Total,,35 km\n",
    "from;to;cost\n" + LINKS.replace(",", ";").replace("\n", ",00 €\n"),
    "From,,To,,Cost\nid,name,id,name,\n" + re.sub(r"(\d),(\d),", r"\1,n\1,\2,n\2,", LINKS),
])  # fmt: skip
def test_what_stands_around_the_data(content, file):
    instance = ftb.read(file("links.csv", content))
    assert (len(instance.matroid), len(instance.matroid.nodes), cost(instance)) == (6, 4, 18)
    assert len(instance.notes) > 1


def test_a_first_row_of_nodes_is_no_header(file):
    path = file("links.csv", "node1,node2,4\nnode2,node3,5\nnode3,node1,3\n")
    assert cost(ftb.read(path, kind="graph", weight="3")) == 12


@pytest.mark.parametrize(("content", "count"), [
    ("id,cost,a,b\np,1,1,0\nq,2,0,3\nTotal,3,1,3\n", 2),
    ("id,cost,a,b\np,1,1,0\nq,2,0,3\nsum,1,1,3\n", 3),
    ("id,a,b\np,1,0\nq,0,3\nsum,1,3\n", 3),
])  # fmt: skip
def test_a_parity_block_is_no_total(content, count, file):
    assert len(ftb.read(file("table.csv", content)).matroid) == count


@pytest.mark.parametrize(("content", "expected"), [
    ("Employee Name,Hourly rate,Lathe,Press\n" + TEAM, 52),
    ("Name,Rate,Lathe,Press\n" + TEAM.replace("x", "✔").replace(",,", ",✘,"), 52),
    ("Employee,Wage,Skills,\n,,Lathe,Press\n" + TEAM, 52),
    ("Employee,Wage,Lathe,Press\n" + TEAM + "Total,166,5,4\n", 52),
    ("Employee,Wage,Lathe (1),Lathe (2)\n" + TEAM, 52),
    ("Employee,Wage,Lathe x3,Press\n" + TEAM, 76),
    ("Employee,Wage,Lathe,Press\nStaff needed,,3,1\n" + TEAM, 76),
    ("Employee,Wage,Lathe,Press\n" + TEAM + "Total,166,5,4\nRequired,,3,1\n", 76),
    ("Employee,Wage,Lathe,Press\n" + TEAM + "Required,,3,1\nTotal,166,5,4\n", 76),
    ("Name,p,q\nAl,1,0\nBo,0,1\nCy,1,1\nMin,1,1\nRequired per day,1,1\n", 3),
    ("Task,Required,Al,Bo,Cy,Di\np,2,x,x,x,\nq,1,,x,x,x\n", 4),
    ("employee_id,skill_id,proficiency,wage\na,p,0,1\nb,p,3,2\nc,p,2,3\n", 5),
    ("employee,skill,status,wage\na,p,Not trained,1\nb,p,Valid,2\nc,p,Valid,3\n", 5),
    ("worker,post,wage,headcount\na,p,1,2\nb,p,2,2\nc,p,3,2\nd,p,4,2\n", 6),
    ("worker,post,wage\na,p (2),1\nb,p (2),2\nc,p (2),3\nd,p (2),4\n", 6),
    ("worker,post,wage,expired\na,p,1,yes\nb,p,2,no\nc,p,3,\n", 5),
    ("EmployeeID,Employee,Skill,Daily pay,Certified\n1,Jo,p,1,1\n2,Jo,p,2,1\n3,Al,p,0,0\n", 3),
])  # fmt: skip
def test_staffing_tables(content, expected, file):
    assert cost(ftb.read(file("team.csv", content))) == expected


@pytest.mark.parametrize("entries", ["01,00 00,01 8e,f4", "0x1,0 0,0x01 0X8E,244"])
def test_hexadecimal_entries(entries, file):
    rows = "".join(f"d{at},{row}\n" for at, row in enumerate(entries.split()))
    matroid = ftb.read(file("code.csv", "block,a,b\n" + rows), field=256, polynomial=0x11B).matroid
    assert (matroid.vectors.tolist(), matroid.polynomial) == ([[1, 0], [0, 1], [142, 244]], 0x11B)
    assert matroid.ground == ["d0", "d1", "d2"]
