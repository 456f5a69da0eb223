function mpc = pmu
% A made-up grid of ten buses. Buses 3, 6 and 8 have neither a load nor a generator.
mpc.version = '2';
mpc.baseMVA = 100;

% bus type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin
mpc.bus = [
	1	3	0	0	0	0	1	1	0	110	1	1.1	0.9;
	2	1	40	10	0	0	1	1	0	110	1	1.1	0.9;
	3	1	0	0	0	0	1	1	0	110	1	1.1	0.9;
	4	1	60	15	0	0	1	1	0	110	1	1.1	0.9;
	5	2	20	5	0	0	1	1	0	110	1	1.1	0.9;
	6	1	0	0	0	0	1	1	0	110	1	1.1	0.9;
	7	1	48	12	0	0	1	1	0	110	1	1.1	0.9;
	8	1	0	0	0	0	1	1	0	110	1	1.1	0.9;
	9	1	32	8	0	0	1	1	0	110	1	1.1	0.9;
	10	1	24	6	0	0	1	1	0	110	1	1.1	0.9;
];

% bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin
mpc.gen = [
	1	150	0	90	-90	1	100	1	250	0;
	5	80	0	50	-50	1	100	1	120	0;
];

% from to r x b rateA rateB rateC ratio angle status
mpc.branch = [
	1	2	0.012	0.06	0.02	0	0	0	0	0	1;
	1	3	0.022	0.11	0.02	0	0	0	0	0	1;
	2	3	0.018	0.09	0.02	0	0	0	0	0	1;
	3	4	0.028	0.14	0.02	0	0	0	0	0	1;
	4	5	0.014	0.07	0.02	0	0	0	0	0	1;
	5	6	0.024	0.12	0.02	0	0	0	0	0	1;
	6	7	0.010	0.05	0.02	0	0	0	0	0	1;
	6	8	0.026	0.13	0.02	0	0	0	0	0	1;
	2	8	0.034	0.17	0.02	0	0	0	0	0	1;
	8	9	0.016	0.08	0.02	0	0	0	0	0	1;
	9	10	0.020	0.1	0.02	0	0	0	0	0	1;
];
